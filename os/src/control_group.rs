//! The memory limit of the process's control group, as a container sets it.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Version 1 spells "no limit" as a number near 2^63.
const UNLIMITED: usize = 1 << 60;

/// The least limit of the group and of those that contain it.
pub fn memory_limit() -> Option<usize> {
    static LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
        let [groups, mounts] = ["/proc/self/cgroup", "/proc/self/mountinfo"]
            .map(|file| read_to_string(file).unwrap_or_default());
        let limits = limit_files(&groups, &mounts).into_iter();
        let limits = limits.filter_map(|file| read_to_string(file).ok()?.trim().parse().ok());
        limits.filter(|&limit| limit < UNLIMITED).min()
    });
    *LIMIT
}

/// One of the two versions of control groups. A system may have both.
struct Version {
    file_system: &'static str,
    /// The name by which `/proc/self/cgroup` and the mount's options know the hierarchy.
    controller: &'static str,
    usual_mount: &'static str,
    limit_file: &'static str,
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        usual_mount: "/sys/fs/cgroup/memory",
        limit_file: "memory.limit_in_bytes",
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        usual_mount: "/sys/fs/cgroup",
        limit_file: "memory.max",
    },
];

impl Version {
    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|name| name == self.controller)
    }

    /// From a line such as `4:memory:/docker/abc`.
    fn own_group<'a>(&self, line: &'a str) -> Option<&'a str> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        self.is_among(controllers).then_some(group)
    }

    /// From a line of `mountinfo`: the group that is mounted, and where. A container often sees only
    /// its own part of the hierarchy.
    fn mount<'a>(&self, line: &'a str) -> Option<(&'a str, &'a str)> {
        let (place, kind) = line.split_once(" - ")?;
        let (mut place, mut kind) = (place.split(' ').skip(3), kind.split(' '));
        let is_wanted = kind.next()? == self.file_system
            && (self.controller.is_empty() || self.is_among(kind.nth(1)?));
        is_wanted.then_some((place.next()?, place.next()?))
    }
}

/// Every file that may hold a limit on this process. Some will not exist.
fn limit_files(groups: &str, mounts: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for version in &VERSIONS {
        let own = groups.lines().find_map(|line| version.own_group(line)).unwrap_or("/");
        let mounts = mounts.lines().filter_map(|line| version.mount(line));
        for (root, folder) in mounts.chain([("/", version.usual_mount)]) {
            let Ok(within) = Path::new(own).strip_prefix(root) else { continue };
            let file = |group| Path::new(folder).join(group).join(version.limit_file);
            files.extend(within.ancestors().map(file));
        }
    }
    files.sort();
    files.dedup();
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_consults(groups: &str, mounts: &str, expected: &[&str]) {
        let files = limit_files(groups, mounts);
        for file in expected {
            assert!(files.contains(&PathBuf::from(file)), "{file} is not among {files:?}");
        }
    }

    #[test]
    fn every_enclosing_group_counts_in_both_versions() {
        assert_consults(
            "5:cpu:/other\n4:blkio,memory:/a/b\n0::/c/d",
            "",
            &[
                "/sys/fs/cgroup/memory/a/b/memory.limit_in_bytes",
                "/sys/fs/cgroup/memory/a/memory.limit_in_bytes",
                "/sys/fs/cgroup/memory/memory.limit_in_bytes",
                "/sys/fs/cgroup/c/d/memory.max",
                "/sys/fs/cgroup/c/memory.max",
                "/sys/fs/cgroup/memory.max",
            ],
        );
    }

    #[test]
    fn a_group_is_found_beneath_the_part_that_is_mounted() {
        assert_consults(
            "4:memory:/docker/abc/job\n0::/service",
            "40 36 0:36 /docker/abc /groups/one rw - cgroup cgroup rw,memory\n\
             46 36 0:42 / /groups/two rw shared:9 - cgroup2 cgroup2 rw",
            &["/groups/one/job/memory.limit_in_bytes", "/groups/two/service/memory.max"],
        );
    }
}
