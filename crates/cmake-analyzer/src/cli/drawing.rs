//! The link graph in the languages of Graphviz and Mermaid.

use std::io::{self, Write};

use ide::markdown::printable;
use ide::{LinkGraph, TargetItem};

/// Each scope's line in Graphviz, and its arrow in Mermaid.
fn line_of(scope: &str) -> (&'static str, &'static str) {
    match scope {
        "PUBLIC" => ("solid", "-->"),
        "PRIVATE" => ("dashed", "-.->"),
        _ => ("dotted", "-.->"),
    }
}

fn caption(target: &TargetItem) -> String {
    format!("{}{}", if target.imported { "imported " } else { "" }, target.kind)
}

pub fn write_dot(graph: &LinkGraph, output: &mut impl Write) -> io::Result<()> {
    // Graphviz reads entities in a label too.
    let escape = |text: &str| {
        printable(text).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    writeln!(output, "digraph links {{\n  rankdir=LR;\n  node [shape=box];\n  edge [fontsize=9];")?;
    for target in &graph.targets {
        let name = escape(&target.name);
        let style = if target.type_name == "EXECUTABLE" {
            "bold"
        } else if target.imported {
            "dashed"
        } else {
            "rounded"
        };
        writeln!(output, "  \"{name}\" [label=\"{name}\\n{}\", style={style}];", caption(target))?;
    }
    for link in &graph.links {
        let [from, to] =
            [link.consumer, link.dependency].map(|index| escape(&graph.targets[index].name));
        writeln!(
            output,
            "  \"{from}\" -> \"{to}\" [label={}, style={}];",
            link.scope,
            line_of(link.scope).0
        )?;
    }
    writeln!(output, "}}")
}

pub fn write_mermaid(graph: &LinkGraph, output: &mut impl Write) -> io::Result<()> {
    let escape = |character: char| match character {
        '_' | '-' | '.' | ':' | '+' => character.to_string(),
        _ if character.is_alphanumeric() => character.to_string(),
        _ => format!("#{};", u32::from(character)),
    };
    writeln!(output, "flowchart LR")?;
    for (index, target) in graph.targets.iter().enumerate() {
        let name: String = target.name.chars().map(escape).collect();
        writeln!(output, "  t{index}[\"{name}<br>{}\"]", caption(target))?;
    }
    for link in &graph.links {
        writeln!(
            output,
            "  t{} {}|{}| t{}",
            link.consumer,
            line_of(link.scope).1,
            link.scope,
            link.dependency
        )?;
    }
    Ok(())
}
