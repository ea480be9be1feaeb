//! The shape of the tree.

use expect_test::expect;
use syntax::{Outline, SyntaxNode, Tree};

fn shape(node: &SyntaxNode) -> String {
    let children = node.children_with_tokens().map(|child| match child.as_node() {
        Some(node) => shape(node),
        None => child.to_string().trim().to_owned(),
    });
    let children: Vec<String> = children.filter(|child| !child.is_empty()).collect();
    format!("{:?}[{}]", node.kind(), children.join(" "))
}

fn shape_of(text: &str) -> String {
    shape(&Tree::new(text.as_bytes(), &Outline::parse(text.as_bytes())).root())
}

#[test]
fn blocks_hold_a_body_for_each_branch() {
    expect!["File[Block[Command[if ( Group[( UnquotedArgument[a] )] )] Body[# b] Command[else ( )] Body[Block[Command[while ( )] Body[]]] Command[endif ( )]]]"].assert_eq(&shape_of("if((a))\n# b\nelse()\n  while()\nendif()"));
}

#[test]
fn references_and_expressions_are_nodes() {
    expect![[r#"File[Command[p ( UnquotedArgument[a Reference[${ b Reference[$ENV{ c }] }]] QuotedArgument[" \${d} Expression[$< IF : Expression[$< e >] , Reference[${ f }] , g:h >] "] BracketArgument[[[ ${i} Expression[$< j] ]]] )]]"#]].assert_eq(&shape_of(r#"p(a${b$ENV{c}} "\${d}$<IF:$<e>,${f},g:h>" [[${i}$<j]])"#));
}
