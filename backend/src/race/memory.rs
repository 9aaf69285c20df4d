//! How much memory a process holds. Where there is no `/proc`, it counts as none.

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub resident: u64,
    /// The part of it that is not the text of a program or a library.
    pub data: u64,
}

impl Usage {
    pub fn own() -> Usage {
        Usage::of(std::process::id())
    }

    pub fn of(process: u32) -> Usage {
        let text = std::fs::read_to_string(format!("/proc/{process}/statm")).unwrap_or_default();
        let mut pages = text.split(' ').skip(1).map(|count| count.parse().unwrap_or(0));
        let [resident, mapped] = [(); 2].map(|()| pages.next().unwrap_or(0) * page());
        Usage { resident, data: resident.saturating_sub(mapped) }
    }
}

/// The machine's memory, in bytes.
pub fn installed() -> u64 {
    setting(libc::_SC_PHYS_PAGES).map_or(u64::MAX, |pages| pages.saturating_mul(page()))
}

fn page() -> u64 {
    setting(libc::_SC_PAGESIZE).unwrap_or(4096)
}

#[expect(unsafe_code, reason = "std cannot tell the size of memory")]
fn setting(name: libc::c_int) -> Option<u64> {
    // SAFETY: `sysconf` takes any number and touches no memory of ours.
    unsafe { libc::sysconf(name) }.try_into().ok()
}
