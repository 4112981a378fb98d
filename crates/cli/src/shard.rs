//! Which part of a sweep this process does.

use std::fmt;
use std::io::IsTerminal;
use std::str::FromStr;

/// The variables that MPI launchers set to a process's number, from 0, and to the number of processes.
const MPI_LAUNCHERS: [[&str; 2]; 2] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
    ["PMI_RANK", "PMI_SIZE"],
];
/// Slurm numbers its own steps from here, such as the shell that `salloc` starts.
const FIRST_SPECIAL_STEP: usize = 0xffff_fff0;

/// One of several equal parts of a sweep. Runs are dealt out in turn, so that each part gets easy and hard ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shard {
    /// From 0.
    index: usize,
    count: usize,
}

impl Shard {
    const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn has(self, run: usize) -> bool {
        run % self.count == self.index
    }

    fn new(index: usize, count: usize) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }

    /// This process among those that one launcher started.
    fn of_process(variable: &impl Fn(&str) -> Option<usize>, has_terminal: bool) -> Option<Self> {
        let step = variable("SLURM_STEP_ID");
        // Of the tasks of `srun --pty`, only the first has a shell to type in.
        if has_terminal && variable("SLURM_PTY_PORT").is_some() {
            return Some(Self::WHOLE);
        }
        let by_mpi = |[rank, size]: [&str; 2]| Self::new(variable(rank)?, variable(size)?);
        if let Some(shard) = MPI_LAUNCHERS.into_iter().find_map(by_mpi) {
            return Some(shard);
        }
        if step.is_some_and(|step| step >= FIRST_SPECIAL_STEP) {
            return Some(Self::WHOLE);
        }
        // SLURM_NTASKS may be the whole job's count, and a batch script has it too.
        let is_batch_script = variable("SLURM_JOB_ID").is_some() && step.is_none();
        let count = variable("SLURM_STEP_NUM_TASKS")
            .or(variable("SLURM_NTASKS").filter(|_| !is_batch_script));
        Self::new(variable("SLURM_PROCID")?, count?)
    }

    /// Each task of a job array may itself be several processes.
    fn from_environment(
        variable: impl Fn(&str) -> Option<usize>,
        has_terminal: bool,
    ) -> Result<Self, String> {
        let process = Self::of_process(&variable, has_terminal);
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
        let process = process.unwrap_or(Self::WHOLE);
        Ok(Self {
            index: array.index * process.count + process.index,
            count: array.count * process.count,
        })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index + 1, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("auto") {
            let variable = |name: &str| std::env::var(name).ok()?.trim().parse().ok();
            return Self::from_environment(variable, std::io::stdin().is_terminal());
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
        started(variables, false)
    }

    fn started(variables: &[(&str, usize)], has_terminal: bool) -> Option<(usize, usize)> {
        let variable = |name: &str| {
            variables
                .iter()
                .find(|variable| variable.0 == name)
                .map(|variable| variable.1)
        };
        Shard::from_environment(variable, has_terminal)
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

    #[test]
    fn a_step_goes_by_its_own_tasks() {
        let job = [
            ("SLURM_JOB_ID", 7),
            ("SLURM_NTASKS", 4),
            ("SLURM_PROCID", 0),
        ];
        let step = |id, tasks| {
            [
                &job[..],
                &[("SLURM_STEP_ID", id), ("SLURM_STEP_NUM_TASKS", tasks)],
            ]
            .concat()
        };
        assert_eq!(under(&job), None);
        assert_eq!(under(&step(0, 1)), Some((0, 1)));
        assert_eq!(under(&step(3, 2)), Some((0, 2)));
        assert_eq!(under(&step(4_294_967_290, 4)), Some((0, 1)));
        let from_a_shell = [step(0, 4), vec![("SLURM_PTY_PORT", 40_000)]].concat();
        assert_eq!(started(&from_a_shell, true), Some((0, 1)));
        assert_eq!(started(&from_a_shell, false), Some((0, 4)));
    }
}
