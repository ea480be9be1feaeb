//! Every feature copes with unfinished and with enormous text.

use syntax::Span;

use crate::FilePosition;
use crate::fixture::Fixture;
use crate::language::{FormatOptions, InlayOptions};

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

#[test]
fn deep_nesting_costs_neither_stack_nor_quadratic_time() {
    const DEPTH: usize = 20_000;
    let nest =
        |open: &str, close: &str| format!("{}a$0{}", open.repeat(DEPTH), close.repeat(DEPTH));
    let texts = [
        format!("f({})", nest("${", "}")),
        format!("f({})", nest("$<b:", ">")),
        format!("{}f(${{a$0}})", "function(f)\n".repeat(DEPTH)),
    ];
    for text in texts {
        let fixture = Fixture::new(&format!("#-- a.cmake\n{text}"));
        let (analysis, position) = (fixture.analysis(), fixture.cursor());
        assert!(!analysis.semantic_tokens(position.file).unwrap().is_empty());
        assert!(!analysis.selection_ranges(position).unwrap().is_empty());
        assert_eq!(analysis.document_links(position.file).unwrap(), []);
        assert!(analysis.highlights(position).unwrap().len() <= 1);
        analysis.document_symbols(position.file).unwrap();
        analysis.completions(position).unwrap();
    }
}

#[test]
fn features_of_syntax_evaluate_nothing() {
    let fixture = Fixture::new("set(a$0 1)");
    let (analysis, position) = (fixture.analysis(), fixture.cursor());
    let (file, before) = (position.file, analysis.known_paths());
    analysis.document_symbols(file).unwrap();
    analysis.folding_ranges(file).unwrap();
    analysis.semantic_tokens(file).unwrap();
    analysis.selection_ranges(position).unwrap();
    analysis.highlights(position).unwrap();
    analysis.inlay_hints(file, Span::default(), InlayOptions::default()).unwrap();
    analysis.format(file, None, FormatOptions::default()).unwrap().unwrap();
    assert_eq!(analysis.known_paths(), before);
}
