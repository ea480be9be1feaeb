//! Every feature answers at every step of typing a file, with ranges that lie inside it.

use syntax::Span;

use crate::FilePosition;
use crate::fixture::Fixture;
use crate::language::InlayOptions;

const TEXT: &[u8] = b"\xEF\xBB\xBF# caf\xE9\r\nfunction(f a)\nif((a) AND ENV{b})\n\
    set(${a}_\xC3\xA9 \"$<IF:${a},c/;d>\\\n\" [[e]])\nendif()\nendfunction()\n#[[g]]\nf(h) \xFF";

#[test]
fn no_step_of_typing_breaks_a_feature() {
    let mut fixture = Fixture::new(
        "cmake_minimum_required(VERSION 3.25)\nproject(a NONE)\ninclude(a.cmake)\n#-- a.cmake",
    );
    let file = fixture.file("a.cmake");
    for length in 0..=TEXT.len() {
        for text in [&TEXT[..length], TEXT] {
            fixture.host.set_open_text(file, text.into());
            let (analysis, position) =
                (fixture.analysis(), FilePosition { file, offset: length as u32 });
            let mut spans = analysis.selection_ranges(position).unwrap();
            spans.push(analysis.completions(position).unwrap().span);
            spans.extend(analysis.hover(position).unwrap().map(|it| it.span));
            spans.extend(analysis.prepare_rename(position).unwrap());
            spans.extend(analysis.highlights(position).unwrap().iter().map(|it| it.range.span));
            spans.extend(analysis.document_symbols(file).unwrap().iter().map(|it| it.span));
            spans.extend(analysis.document_links(file).unwrap().iter().map(|it| it.span));
            spans.extend(analysis.inactive_ranges(file).unwrap().iter().map(|it| it.span));
            assert!(spans.iter().all(|span| text.get(span.range()).is_some()));
            let tokens = analysis.semantic_tokens(file).unwrap();
            assert!(tokens.is_sorted_by(|a, b| a.span.end <= b.span.start));
            analysis.definition(position).unwrap();
            analysis.signature_help(position).unwrap();
            analysis.folding_ranges(file).unwrap();
            let everything = InlayOptions { block_ends: true, values: true };
            analysis.inlay_hints(file, Span::new(0, length), everything).unwrap();
        }
    }
}
