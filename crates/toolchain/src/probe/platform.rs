//! What is usual on a platform whose headers and libraries are not on this host.

use bstr::ByteSlice;

use crate::{Family, Identity, System};

const STANDARD_HEADERS: &str = "assert.h complex.h ctype.h errno.h fcntl.h fenv.h float.h \
    inttypes.h iso646.h limits.h locale.h math.h memory.h setjmp.h signal.h stdalign.h stdarg.h \
    stdatomic.h stdbool.h stddef.h stdint.h stdio.h stdlib.h string.h sys/stat.h sys/timeb.h \
    sys/types.h tgmath.h time.h wchar.h wctype.h";
/// MinGW has these too.
const BASIC_POSIX_HEADERS: &str = "cpuid.h dirent.h getopt.h libgen.h pthread.h sched.h \
    semaphore.h strings.h sys/file.h sys/param.h sys/time.h unistd.h utime.h";
const POSIX_HEADERS: &str = "alloca.h arpa/inet.h dlfcn.h execinfo.h fnmatch.h glob.h grp.h \
    iconv.h ifaddrs.h langinfo.h net/if.h netdb.h netinet/in.h netinet/tcp.h netinet/udp.h poll.h \
    pwd.h regex.h spawn.h sys/ioctl.h sys/mman.h sys/poll.h sys/resource.h sys/select.h \
    sys/socket.h sys/statvfs.h sys/syscall.h sys/times.h sys/uio.h sys/un.h sys/utsname.h \
    sys/wait.h sys/xattr.h syslog.h termios.h";
const LINUX_HEADERS: &str = "byteswap.h elf.h endian.h features.h link.h malloc.h sys/auxv.h \
    sys/epoll.h sys/eventfd.h sys/inotify.h sys/prctl.h sys/random.h sys/sendfile.h sys/sysinfo.h";
const APPLE_HEADERS: &str = "Availability.h AvailabilityMacros.h TargetConditionals.h \
    crt_externs.h machine/endian.h malloc/malloc.h sys/event.h sys/filio.h sys/random.h \
    sys/sockio.h sys/sysctl.h xlocale.h";
const WINDOWS_HEADERS: &str = "audioclient.h basetsd.h bcrypt.h conio.h crtdbg.h d3d11.h d3d12.h \
    d3d9.h dbghelp.h direct.h dxgi.h intrin.h io.h iphlpapi.h malloc.h mmdeviceapi.h process.h \
    psapi.h shlobj.h sys/utime.h tchar.h wincrypt.h windows.h winldap.h winsock.h winsock2.h \
    ws2tcpip.h xinput.h";

const WINDOWS_NAMES: &str = "closesocket ioctlsocket itoa setmode strcmpi stricmp strnicmp \
    _aligned_malloc _fseeki64 _snprintf _stricmp _strnicmp _vsnprintf gmtime_s localtime_s \
    qsort_s strerror_s";
const POSIX_NAMES: &str = "alarm backtrace basename clock_gettime dladdr dlopen fchmod fcntl \
    fnmatch fork fseeko fsync ftello ftruncate geteuid getifaddrs getpagesize getppid getpwuid \
    getpwuid_r getrlimit getrusage gettimeofday gmtime_r ioctl localtime_r lstat mkstemp mmap \
    mprotect nanosleep pipe poll posix_memalign pread pwrite readlink realpath setenv setrlimit \
    sigaction sigsetjmp socketpair strcasecmp strerror_r strncasecmp strndup strtok_r symlink \
    sysconf unsetenv usleep utimes vasprintf waitpid";
const LINUX_NAMES: &str = "accept4 eventfd fallocate fdatasync fopen64 fseeko64 getauxval \
    getrandom malloc_usable_size memalign memfd_create memrchr mremap off64_t pipe2 \
    posix_fadvise posix_fallocate ppoll prctl sched_getaffinity sched_getcpu secure_getenv \
    st_mtim sync_file_range";
const APPLE_NAMES: &str = "F_FULLFSYNC arc4random arc4random_buf getprogname kqueue \
    mach_absolute_time malloc_size memset_s st_mtimespec strlcat strlcpy sysctlbyname";

const CLANG_BUILTINS: [&str; 9] = [
    "assume",
    "available",
    "debugtrap",
    "bitreverse",
    "rotateleft",
    "rotateright",
    "unpredictable",
    "readcyclecounter",
    "nontemporal",
];

/// How the keywords, types and built-in functions of GNU C start.
const GNU_WORDS: [&str; 18] = [
    "__sync_",
    "__atomic_",
    "__c11_",
    "__is_",
    "__has_",
    "__thread",
    "__typeof",
    "__alignof",
    "__auto_type",
    "__int128",
    "__uint128",
    "__float",
    "__fp16",
    "__bf16",
    "__null",
    "__const",
    "__volatile",
    "__decltype",
];

fn has(words: &str, name: &[u8]) -> bool {
    words.split(' ').any(|word| word.as_bytes() == name)
}

fn starts_with_any(name: &[u8], starts: &[&str]) -> bool {
    starts.iter().any(|start| name.starts_with_str(start))
}

pub(super) fn has_header(identity: &Identity, name: &[u8]) -> bool {
    let architecture = identity.architecture.map_or("", |it| it.name);
    let for_processor = match architecture {
        "x86_64" | "i386" => name.ends_with(b"mmintrin.h"),
        "aarch64" | "armv7" => name.starts_with(b"arm_"),
        _ => false,
    };
    // The C++ library's headers have no extension.
    if for_processor || has(STANDARD_HEADERS, name) || name.find_byteset(b"./").is_none() {
        return true;
    }
    let basic = has(BASIC_POSIX_HEADERS, name);
    let posix = basic || has(POSIX_HEADERS, name);
    match identity.system {
        System::Linux => {
            posix || has(LINUX_HEADERS, name) || starts_with_any(name, &["linux/", "asm/"])
        }
        System::Apple => {
            let framework =
                name.first().is_some_and(u8::is_ascii_uppercase) && name.contains(&b'/');
            posix
                || framework
                || has(APPLE_HEADERS, name)
                || starts_with_any(name, &["mach", "dispatch/"])
        }
        System::Windows => {
            has(WINDOWS_HEADERS, &name.to_ascii_lowercase())
                || (basic && identity.family == Family::Gnu)
        }
        System::OtherUnix => posix,
        System::Bare => false,
    }
}

/// A name is taken to exist unless it is known to be another platform's.
pub(super) fn has_name(system: System, name: &[u8]) -> bool {
    let unix = !matches!(system, System::Windows | System::Bare);
    let owners = [
        (has(WINDOWS_NAMES, name), system == System::Windows),
        (has(POSIX_NAMES, name) || starts_with_any(name, &["pthread_", "posix_"]), unix),
        (
            has(LINUX_NAMES, name) || starts_with_any(name, &["epoll_", "inotify_"]),
            system == System::Linux,
        ),
        (has(APPLE_NAMES, name), matches!(system, System::Apple | System::OtherUnix)),
    ];
    owners.iter().all(|&(listed, present)| !listed || present)
}

pub(super) fn has_library(system: System, name: &[u8]) -> bool {
    match system {
        System::Windows => !has("m dl rt pthread pthreads socket nsl z", name),
        System::Linux => has("c m dl rt pthread atomic util resolv stdc++", name),
        System::Apple => has("c m dl pthread z iconv resolv c++ objc", name),
        System::OtherUnix | System::Bare => has("c m pthread", name),
    }
}

/// Whether the compiler itself knows a name that starts with two underscores.
pub(super) fn has_builtin(identity: &Identity, name: &[u8]) -> bool {
    if starts_with_any(
        name,
        &["__int8", "__int16", "__int32", "__int64", "__forceinline", "__cdecl"],
    ) {
        return identity.system == System::Windows;
    }
    if starts_with_any(name, &["__builtin_", "__sync_", "__atomic_", "__int128"])
        && identity.family == Family::Msvc
    {
        return false;
    }
    let Some(builtin) = name.strip_prefix(b"__builtin_") else {
        return identity.family.takes_msvc_options()
            || name.ends_with(b"__")
            || starts_with_any(name, &GNU_WORDS);
    };
    let clang_only = starts_with_any(builtin, &CLANG_BUILTINS) && builtin != b"assume_aligned";
    identity.family.is_clang() || !clang_only
}
