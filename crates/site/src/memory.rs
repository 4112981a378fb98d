//! How much memory the process may still take, as Linux tells it. Other systems tell nothing.

use std::path::Path;

/// Where one version of control groups keeps a group's memory figures.
struct Hierarchy {
    /// Its name in `/proc/self/cgroup`.
    controller: &'static str,
    folder: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, which give way.
    caches: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        controller: "",
        folder: "/sys/fs/cgroup",
        limit: "memory.max",
        usage: "memory.current",
        caches: ["active_file ", "inactive_file "],
    },
    Hierarchy {
        controller: "memory",
        folder: "/sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        caches: ["total_active_file ", "total_inactive_file "],
    },
];
/// Each limit in `/proc/self/limits`, with what counts against it in `/proc/self/status`.
const PROCESS_LIMITS: [(&str, &str); 2] = [
    ("Max address space", "VmSize:"),
    ("Max data size", "VmData:"),
];
const KIBIBYTE: u64 = 1024;

/// The bytes left under the tightest limit, if any is known.
pub(crate) fn bytes_left() -> Option<u64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    bytes_left_by(&|path| std::fs::read_to_string(path).unwrap_or_default())
}

/// `read` gives a file's text, or none of it if there is no such file.
fn bytes_left_by(read: &dyn Fn(&Path) -> String) -> Option<u64> {
    let [limits, status, machine, groups] =
        ["self/limits", "self/status", "meminfo", "self/cgroup"]
            .map(|name| read(&Path::new("/proc").join(name)));
    let in_process = PROCESS_LIMITS.iter().filter_map(|(limit, used)| {
        Some(number_after(&limits, limit)?.saturating_sub(KIBIBYTE * number_after(&status, used)?))
    });
    let in_machine = number_after(&machine, "MemAvailable:")
        .map(|free| KIBIBYTE * (free + number_after(&machine, "SwapFree:").unwrap_or(0)));
    let in_groups = HIERARCHIES
        .iter()
        .filter_map(|hierarchy| hierarchy.bytes_left(&groups, read));
    in_process.chain(in_machine).chain(in_groups).min()
}

impl Hierarchy {
    /// The limits of the groups above the process's own hold too. A container sees only the topmost.
    fn bytes_left(&self, groups: &str, read: &dyn Fn(&Path) -> String) -> Option<u64> {
        let own = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
            let is_ours = controllers.split(',').any(|name| name == self.controller);
            is_ours.then_some(path)
        })?;
        let left_in = |group: &Path| {
            let file = |name: &str| read(&Path::new(self.folder).join(group).join(name));
            let limit = number_after(&file(self.limit), "")?;
            let (usage, figures) = (number_after(&file(self.usage), "")?, file("memory.stat"));
            let cached = self
                .caches
                .map(|key| number_after(&figures, key).unwrap_or(0));
            Some(limit.saturating_sub(usage.saturating_sub(cached.iter().sum())))
        };
        Path::new(own).ancestors().filter_map(left_in).min()
    }
}

/// The first word after `key` at the start of a line, unless that is one such as "unlimited".
fn number_after(text: &str, key: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MACHINE: (&str, &str) = (
        "/proc/meminfo",
        "MemTotal: 900 kB\nMemAvailable:  500 kB\nSwapFree: 100 kB\n",
    );

    fn left(files: &[(&str, &str)]) -> Option<u64> {
        bytes_left_by(&|path| {
            let file = files.iter().find(|file| Path::new(file.0) == path);
            file.map_or(String::new(), |file| file.1.to_owned())
        })
    }

    #[test]
    fn a_system_that_tells_nothing_sets_no_limit() {
        assert_eq!(left(&[]), None);
    }

    #[test]
    fn the_tightest_of_machine_and_process_holds() {
        let status = ("/proc/self/status", "VmSize:\t 30 kB\nVmData:\t 10 kB\n");
        let with = |limits| left(&[MACHINE, status, ("/proc/self/limits", limits)]);
        assert_eq!(
            with("Max address space unlimited unlimited bytes"),
            Some(600 * 1024)
        );
        assert_eq!(
            with("Max address space 102400 unlimited bytes"),
            Some(70 * 1024)
        );
        assert_eq!(with("Max data size 102400 204800 bytes"), Some(90 * 1024));
        assert_eq!(with("Max data size 1024 1024 bytes"), Some(0));
    }

    #[test]
    fn a_parent_group_limits_its_children_and_caches_give_way() {
        let files = [
            MACHINE,
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/step/memory.current", "100\n"),
            ("/sys/fs/cgroup/job/memory.max", "9000\n"),
            ("/sys/fs/cgroup/job/memory.current", "5000\n"),
            (
                "/sys/fs/cgroup/job/memory.stat",
                "inactive_file 700\nactive_file 300\n",
            ),
        ];
        assert_eq!(left(&files), Some(5000));
    }

    #[test]
    fn a_container_finds_its_first_version_group_at_the_top() {
        let files = [
            MACHINE,
            (
                "/proc/self/cgroup",
                "5:cpu:/other\n4:memory:/docker/abc\n0::/\n",
            ),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "5000\n"),
        ];
        assert_eq!(left(&files), Some(4000));
    }
}
