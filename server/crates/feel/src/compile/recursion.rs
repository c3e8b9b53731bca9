//! Functions that call each other.
//!
//! A function copies what it reads when it is made, so it cannot hold one that is made after it.
//! Neighbouring functions that need each other are therefore made by one that calls only itself:
//!
//! ```text
//! {even: function(n) … odd(n - 1), odd: function(n) … even(n - 1)}
//!
//! $let group = function(which) [
//!   function(n) $let odd = group(2); … odd(n - 1),
//!   function(n) $let even = group(1); … even(n - 1)][which];
//! {even: group(1), odd: group(2)}
//! ```

use rustc_hash::FxHashMap;

use crate::syntax::{Arguments, Declaration, Expr, ExprKind, Name, Parameter, Span};

/// Names that no text can spell by accident.
pub const GROUP: &str = "\0group";
const WHICH: &str = "\0which";

/// The function that makes each of these, if one of them reads a later one.
pub fn group(functions: &[(&str, &Expr)]) -> Option<Expr> {
    let [_, _, ..] = functions else { return None };
    let indices: FxHashMap<_, _> =
        functions.iter().enumerate().map(|(index, (name, _))| (*name, index)).collect();
    let reads = |function: &Expr| -> Vec<usize> {
        function.free_names().iter().filter_map(|name| indices.get(&*name.text).copied()).collect()
    };
    let reads: Vec<_> = functions.iter().map(|(_, function)| reads(function)).collect();
    if !reads.iter().enumerate().any(|(own, read)| read.iter().any(|&index| index > own)) {
        return None;
    }
    let members = functions.iter().zip(reads).map(|((_, function), read)| {
        let mut kind = function.kind.clone();
        if let ExprKind::Function { body, .. } = &mut kind {
            let bind = |index: usize| Declaration::Value(name(functions[index].0), member(index));
            let declarations = read.into_iter().map(bind).collect();
            let inner = std::mem::replace(body, expr(ExprKind::Null).into());
            **body = expr(ExprKind::Let { declarations, body: inner });
        }
        expr(kind)
    });
    let members = expr(ExprKind::List(members.collect())).into();
    let body = expr(ExprKind::Filter(members, expr(ExprKind::Name(WHICH.into())).into())).into();
    let parameters = vec![Parameter { name: name(WHICH), ty: None }];
    Some(expr(ExprKind::Function { parameters, external: false, body }))
}

/// The call that makes one function of the group.
pub fn member(index: usize) -> Expr {
    let which = expr(ExprKind::Number((index + 1).to_string()));
    let callee = expr(ExprKind::Name(GROUP.into())).into();
    expr(ExprKind::Call { callee, arguments: Arguments::Positional(vec![which]) })
}

fn name(text: &str) -> Name {
    Name { text: text.to_owned(), span: Span::default() }
}

fn expr(kind: ExprKind) -> Expr {
    Expr::new(kind, Span::default())
}
