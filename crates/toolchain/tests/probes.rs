//! What the guesser makes of sources that need no header.

use db::Database;
use db::tools::Workspace;
use toolchain::{Dialect, Family, Identity, Probe, SourceFile, System, Verdict};

fn judge(db: &Database, dialect: Dialect, text: &str) -> Verdict {
    let probe = Probe {
        identity: Identity::supposed(Family::Gnu, System::Linux, b"x86_64"),
        program: "gcc".into(),
        workspace: Workspace::default(),
        dialect,
        include_dirs: Vec::new(),
        link_dirs: Vec::new(),
        sources: vec![SourceFile { path: "/absent/check.c".into(), text: text.as_bytes().into() }],
        generated: Vec::new(),
        arguments: vec!["-Werror".into()],
        links: false,
    };
    probe.judge(db).clone()
}

#[test]
fn a_source_builds_unless_something_is_missing() {
    let sources = [
        (true, "int main(void) { int a = 1, *b = &a; goto out; out: return *b; }"),
        (true, "struct { int x, y; } one, two; enum { A, B } kind = B; int f() { return two.y; }"),
        (true, "#define JOIN(a, b) a ## b\nint JOIN(x, y); int f() { return xy; }"),
        (true, "typedef struct { char c; long l; } pair; char a[sizeof(pair) == 16 ? 1 : -1];"),
        (false, "typedef unsigned char byte; char a[(byte)-1 < 0 ? 1 : -1];"),
        (false, "#if defined(_WIN32) || !__linux__\n#elif __x86_64__\n#error here\n#endif"),
        (false, "int f(int a); int g() { return f(1, 2); }"),
        (false, "struct s { int x; } v; int f() { return v.y; }"),
        (false, "struct absent v;"),
        (false, "int f() { return ((int*)(&__sparc__))[0]; }"),
        (true, "const void *f() { return &__func__; }"),
        (false, "int main() { return __MINGW32__; }"),
        (false, "int f() { int big = 1 + __sparc__; return big; }"),
        (true, "int f() { return __GNUC__ + __LINE__ + __PRETTY_FUNCTION__[0]; }"),
        (true, "double f(__complex__ double z) { return __real__ z + __alignof__ z; }"),
        (true, "__attribute__((__unused__)) int f() { __asm__ __volatile__(\"\"); return 0; }"),
        (false, "#include <windows.h>"),
    ];
    let db = Database::default();
    for (builds, text) in sources {
        let verdict = judge(&db, Dialect::C, text);
        assert_eq!(verdict.builds, builds, "{text}\n{}", verdict.log);
    }
    for holds in [true, false] {
        let text = format!("static_assert({holds}, \"\");");
        assert_eq!(judge(&db, Dialect::Cxx, &text).builds, holds);
    }
}

#[test]
fn any_text_gets_a_verdict_and_a_failure_gets_its_reason() {
    let pieces: Vec<&str> =
        "\n#define |\n#if |\n#else|\n#endif|\n#include |\n|a|b|(|)|[|]|{|}|,|;|*|##|#|\
        ...|\"|'|1|'c'|?|:|=|->|defined|sizeof|struct|enum|typedef|int|main|return|if|asm|/*"
            .split('|')
            .collect();
    let (db, mut random) = (Database::default(), fastrand::Rng::with_seed(7));
    for round in 0..4000 {
        let words: Vec<&str> =
            (0..round % 24).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let text = words.join(if round % 5 == 0 { "" } else { " " });
        let verdict = judge(&db, if round % 2 == 0 { Dialect::C } else { Dialect::Cxx }, &text);
        assert!(verdict.builds || verdict.log.contains("error: "), "{text}");
    }
}
