use std::str::FromStr;

/// The variables that launchers set to a process's number, from 0, and to the number of processes.
const LAUNCHERS: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
    ["PMI_RANK", "PMI_SIZE"],
    ["SLURM_PROCID", "SLURM_NTASKS"],
];

/// One of several equal parts of a sweep. Runs are dealt out in turn, so that each part gets easy and hard ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shard {
    /// From 0.
    index: usize,
    count: usize,
}

impl Shard {
    pub(crate) fn has(self, run: usize) -> bool {
        run % self.count == self.index
    }

    fn new(index: usize, count: usize) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }

    /// Each task of a job array may itself be several processes.
    fn from_environment(variable: impl Fn(&str) -> Option<usize>) -> Result<Self, String> {
        let mut launchers = LAUNCHERS
            .iter()
            .filter_map(|&[rank, size]| Some((rank, Self::new(variable(rank)?, variable(size)?)?)));
        // A batch script has these variables too, but only a step that srun starts is one of several.
        let is_batch_script =
            variable("SLURM_JOB_ID").is_some() && variable("SLURM_STEP_ID").is_none();
        let process = launchers
            .find(|&(rank, _)| rank != "SLURM_PROCID" || !is_batch_script)
            .map(|(_, shard)| shard);
        let Some(task) = variable("SLURM_ARRAY_TASK_ID") else {
            return process.ok_or(
                "`auto` found neither mpirun, srun nor a Slurm array; outside them, write I/N"
                    .into(),
            );
        };
        let (first, step) = (
            variable("SLURM_ARRAY_TASK_MIN").unwrap_or(0),
            variable("SLURM_ARRAY_TASK_STEP").unwrap_or(1).max(1),
        );
        let by_range =
            variable("SLURM_ARRAY_TASK_MAX").map(|last| last.saturating_sub(first) / step + 1);
        let count = variable("SLURM_ARRAY_TASK_COUNT")
            .or(by_range)
            .filter(|&count| by_range.is_none_or(|by_range| by_range == count));
        let array = count
            .and_then(|count| Self::new(task.checked_sub(first)? / step, count))
            .ok_or(
                "the Slurm array's tasks are not evenly numbered; use a range such as --array=1-8",
            )?;
        let process = process.unwrap_or(Self { index: 0, count: 1 });
        Ok(Self {
            index: array.index * process.count + process.index,
            count: array.count * process.count,
        })
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("auto") {
            return Self::from_environment(|name| std::env::var(name).ok()?.trim().parse().ok());
        }
        let shard = text.split_once('/').and_then(|(index, count)| {
            Self::new(
                index.parse::<usize>().ok()?.checked_sub(1)?,
                count.parse().ok()?,
            )
        });
        shard.ok_or("write I/N, with I from 1 to N, or `auto`".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn under(variables: &[(&str, usize)]) -> Option<(usize, usize)> {
        let variable = |name: &str| {
            variables
                .iter()
                .find(|variable| variable.0 == name)
                .map(|variable| variable.1)
        };
        Shard::from_environment(variable)
            .ok()
            .map(|shard| (shard.index, shard.count))
    }

    #[test]
    fn launchers_give_their_parts() {
        let array = [
            ("SLURM_ARRAY_TASK_ID", 3),
            ("SLURM_ARRAY_TASK_MIN", 1),
            ("SLURM_ARRAY_TASK_MAX", 8),
            ("SLURM_ARRAY_TASK_COUNT", 8),
        ];
        let mpi = [("OMPI_COMM_WORLD_RANK", 1), ("OMPI_COMM_WORLD_SIZE", 2)];
        let script = [
            ("SLURM_JOB_ID", 7),
            ("SLURM_PROCID", 0),
            ("SLURM_NTASKS", 4),
        ];
        assert_eq!(under(&[]), None);
        assert_eq!(under(&mpi), Some((1, 2)));
        assert_eq!(under(&[&array[..], &script].concat()), Some((2, 8)));
        assert_eq!(under(&[&array[..], &mpi].concat()), Some((5, 16)));
        assert_eq!(
            under(&[&script[..], &[("SLURM_STEP_ID", 0)]].concat()),
            Some((0, 4))
        );
    }
}
