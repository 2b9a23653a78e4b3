//! How much more memory this process can get. Only Linux tells; elsewhere, a failed allocation does.

use std::{fs::File, io::Read, path::Path};

/// The least of what the machine, the control group and the resource limits leave, in bytes.
pub(super) fn room(with_swap: bool) -> Option<usize> {
    // These files say that they are empty, so without a buffer they would be read in many small pieces.
    let read = |path: &Path| {
        let mut text = String::with_capacity(1 << 12);
        File::open(path)
            .and_then(|file| file.take(1 << 16).read_to_string(&mut text))
            .map_or(String::new(), |_| text)
    };
    room_in(&read, with_swap)
}

fn room_in(read: &dyn Fn(&Path) -> String, with_swap: bool) -> Option<usize> {
    let [machine, status, limits, groups] =
        ["/proc/meminfo", "/proc/self/status", "/proc/self/limits", "/proc/self/cgroup"]
            .map(|it| read(it.as_ref()));
    let kibibytes = |text: &str, key| Some(number(text, key)?.saturating_mul(1024));
    let left = |limit: Option<usize>, used| Some(limit?.saturating_sub(kibibytes(&status, used)?));
    let swap = kibibytes(&machine, "SwapFree:").filter(|_| with_swap).unwrap_or(0);
    let rooms = [
        kibibytes(&machine, "MemAvailable:").map(|free| free.saturating_add(swap)),
        left(number(&limits, "Max address space"), "VmSize:"),
        left(number(&limits, "Max data size"), "VmData:"),
    ];
    rooms.into_iter().flatten().chain(groups.lines().filter_map(|line| room_in_group(read, line))).min()
}

/// A group is also bound by the limits of those above it. Its usage counts without the cache of files, which the
/// kernel frees when memory gets short.
fn room_in_group(read: &dyn Fn(&Path) -> String, line: &str) -> Option<usize> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let (root, limit, used) = match controllers {
        "" => ("/sys/fs/cgroup", "memory.max", "anon "),
        _ if controllers.split(',').any(|it| it == "memory") => {
            ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ")
        }
        _ => return None,
    };
    let room = |group: &Path| {
        let folder = Path::new(root).join(group);
        // Without a limit, the first version of control groups gives the greatest number.
        let limit = number(&read(&folder.join(limit)), "").filter(|&limit| limit < usize::MAX / 4)?;
        Some(limit.saturating_sub(number(&read(&folder.join("memory.stat")), used).unwrap_or(0)))
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
}

/// The number after `key` at the start of a line, unless a word such as `unlimited` stands there.
fn number(text: &str, key: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)], with_swap: bool) -> Option<usize> {
        let always = [
            ("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 1000 kB\nSwapFree: 500 kB"),
            ("/proc/self/status", "VmSize:\t100 kB\nVmData:\t50 kB"),
        ];
        let find = |path: &Path| files.iter().chain(&always).find(|file| Path::new(file.0) == path);
        room_in(&|path| find(path).map_or("", |file| file.1).to_owned(), with_swap)
    }

    #[test]
    fn the_least_of_all_limits_counts() {
        assert_eq!(room_in(&|_| String::new(), false), None);
        assert_eq!([false, true].map(|swap| room_with(&[], swap)), [Some(1000 << 10), Some(1500 << 10)]);
        let limits =
            "Max data size  unlimited  unlimited  bytes\nMax address space  307200  unlimited  bytes";
        assert_eq!(room_with(&[("/proc/self/limits", limits)], true), Some(200 << 10));
        let nested = [
            ("/proc/self/cgroup", "0::/a/b"),
            ("/sys/fs/cgroup/a/b/memory.max", "max\n"),
            ("/sys/fs/cgroup/a/memory.max", "5000\n"),
            ("/sys/fs/cgroup/a/memory.stat", "anon 1000\nfile 3000"),
        ];
        assert_eq!(room_with(&nested, false), Some(4000));
        let first_version = [
            ("/proc/self/cgroup", "5:cpu:/x\n4:memory:/x"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000"),
        ];
        assert_eq!(room_with(&first_version, false), Some(7000));
    }
}
