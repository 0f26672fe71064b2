//! The memory that Linux shows this process may still take.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// The files of one version of control groups.
struct GroupFiles {
    limit: &'static str,
    /// The lines of `memory.stat` that count memory which the kernel cannot take back.
    held: [&'static str; 2],
}

const VERSION_1: GroupFiles = GroupFiles {
    limit: "memory.limit_in_bytes",
    held: ["total_rss ", "total_shmem "],
};
const VERSION_2: GroupFiles = GroupFiles {
    limit: "memory.max",
    held: ["anon ", "shmem "],
};

/// The least room that any limit leaves, in bytes. `root` holds `proc` and `sys`.
pub(super) fn free_memory(root: &Path) -> Option<u64> {
    let resident = kibibytes(root, "proc/self/status", "VmRSS:").unwrap_or(0);
    let in_group = |(folder, files): (PathBuf, &GroupFiles)| {
        let held = files
            .held
            .iter()
            .filter_map(|label| number(&folder.join("memory.stat"), label));
        Some(number(&folder.join(files.limit), "")?.saturating_sub(held.sum::<u64>().max(resident)))
    };
    let of_process = [
        kibibytes(root, "proc/meminfo", "MemAvailable:"),
        free_addresses(root),
        under_limit(root, "Max data size", "VmData:"),
    ];
    of_process
        .into_iter()
        .chain(groups(root).into_iter().map(in_group))
        .flatten()
        .min()
}

pub(super) fn free_addresses(root: &Path) -> Option<u64> {
    under_limit(root, "Max address space", "VmSize:")
}

fn under_limit(root: &Path, limit: &str, usage: &str) -> Option<u64> {
    let limit = number(&root.join("proc/self/limits"), limit)?;
    Some(limit.saturating_sub(kibibytes(root, "proc/self/status", usage)?))
}

fn kibibytes(root: &Path, file: &str, label: &str) -> Option<u64> {
    Some(number(&root.join(file), label)? << 10)
}

/// The number after `label` on the first line that starts with it. "max" and "unlimited" are none.
fn number(file: &Path, label: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines()
        .find_map(|line| line.strip_prefix(label))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

/// The folders of the process's memory control groups and of all groups above them, since each limit applies.
fn groups(root: &Path) -> Vec<(PathBuf, &'static GroupFiles)> {
    let read = |file: &str| fs::read_to_string(root.join(file)).unwrap_or_default();
    let memberships = read("proc/self/cgroup");
    let has_memory = |list: &str| list.split(',').any(|name| name == "memory");
    let group_where = |is_wanted: &dyn Fn(&str) -> bool| {
        memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            is_wanted(controllers).then_some(Path::new(group))
        })
    };
    let mut folders = Vec::new();
    for mount in read("proc/self/mountinfo").lines() {
        let words: Vec<&str> = mount.split(' ').collect();
        let [_, _, _, mounted_group, mount_point, .., kind, _, options] = words[..] else {
            continue;
        };
        let (group, files) = match kind {
            "cgroup" if has_memory(options) => (group_where(&has_memory), &VERSION_1),
            "cgroup2" => (group_where(&str::is_empty), &VERSION_2),
            _ => continue,
        };
        // A container mounts only its own group, and may see a path that lies outside it.
        let below = group
            .and_then(|group| group.strip_prefix(mounted_group).ok())
            .unwrap_or(Path::new(""));
        let top = root.join(mount_point.trim_start_matches('/'));
        folders.extend(
            below
                .ancestors()
                .map(|ancestor| (top.join(ancestor), files)),
        );
    }
    folders
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: u64 = 1 << 20;
    const V1_MOUNT: &str =
        "36 32 0:33 / /sys/fs/cgroup/memory rw,relatime - cgroup cgroup rw,memory";
    const V2_MOUNT: &str = "42 32 0:39 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw";

    /// In MiB, for a process of 10 MiB with 1,000 MiB free, and these files besides.
    fn free_with(files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        let usual = [
            ("proc/meminfo", "MemAvailable: 1024000 kB"),
            (
                "proc/self/status",
                "VmSize: 30720 kB\nVmRSS: 10240 kB\nVmData: 20480 kB",
            ),
        ];
        for (name, text) in usual.iter().chain(files) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        free_memory(root.path()).unwrap() / MIB
    }

    #[test]
    fn the_limits_of_the_process_count() {
        assert_eq!(
            free_with(&[(
                "proc/self/limits",
                "Max data size unlimited unlimited bytes"
            )]),
            1000
        );
        assert_eq!(
            free_with(&[(
                "proc/self/limits",
                "Max data size 104857600 unlimited bytes"
            )]),
            80
        );
        assert_eq!(
            free_with(&[(
                "proc/self/limits",
                "Max address space 104857600 unlimited bytes"
            )]),
            70
        );
    }

    #[test]
    fn a_limit_above_a_nested_group_counts_less_what_its_members_hold() {
        let files = [
            ("proc/self/cgroup", "0::/user.slice/job"),
            ("proc/self/mountinfo", V2_MOUNT),
            ("sys/fs/cgroup/user.slice/job/memory.max", "max"),
            ("sys/fs/cgroup/user.slice/memory.max", "209715200"),
            (
                "sys/fs/cgroup/user.slice/memory.stat",
                "anon_thp 7\nanon 52428800\nfile 104857600\nshmem 0",
            ),
            ("sys/fs/cgroup/other/memory.max", "1"),
        ];
        assert_eq!(free_with(&files), 150);
    }

    #[test]
    fn a_group_of_version_1_counts_on_the_host_and_in_a_container() {
        let membership = ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n0::/");
        let on_host = (
            "sys/fs/cgroup/memory/docker/abc/memory.limit_in_bytes",
            "104857600",
        );
        assert_eq!(
            free_with(&[membership, ("proc/self/mountinfo", V1_MOUNT), on_host]),
            90
        );

        let own_mount = V1_MOUNT.replace(" / ", " /docker/abc ");
        let inside = ("sys/fs/cgroup/memory/memory.limit_in_bytes", "104857600");
        assert_eq!(
            free_with(&[membership, ("proc/self/mountinfo", &own_mount), inside]),
            90
        );
    }
}
