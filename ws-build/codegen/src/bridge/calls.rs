//! Writes the two sides of each function: a method that calls an export, and an arm that answers an
//! import. A text or a slice is copied, and crosses as integers.

use ws_syntax::text::listed;

use super::interface::{Function, Parameter, Scalar, Type};

/// The body of an export's method. `buffers` are those of the contract.
pub fn export(function: &Function, index: usize, buffers: &[&str], runtime: &str) -> Vec<String> {
    let bridge = format!("{runtime}::__private::v2::bridge");
    let (mut fits, mut copies, mut items) = (Vec::new(), Vec::new(), Vec::new());
    for Parameter { name, ty, buffer } in &function.parameters {
        let Some((buffer, _)) = buffer else {
            items.push(name.clone());
            continue;
        };
        let buffer = buffers.iter().position(|known| known == buffer).unwrap_or_default();
        let kind = if matches!(ty, Type::Text) { "text" } else { "slice" };
        fits.push(format!("{bridge}::fit_{kind}(&self.0, {buffer}, {name})?;"));
        copies.push(format!("let {name} = {bridge}::put_{kind}(&mut self.0, {buffer}, {name})?;"));
        items.extend((0..ty.items()).map(|item| format!("{name}.{item}")));
    }
    let arguments = format!("&mut self.0, {index}, {}", tuple(&items));
    let call = if are_scalars(function.results.iter().copied()) {
        format!("{bridge}::call({arguments})")
    } else {
        let copy = copying(function.results.iter().copied(), function.gives_tuple);
        format!("{bridge}::call_and_copy({arguments}, {copy})")
    };
    [fits, copies, vec![call]].concat()
}

/// What answers `call` for an import.
pub fn import(function: &Function, runtime: &str) -> String {
    let types = || function.parameters.iter().map(|parameter| parameter.ty);
    let names: Vec<String> = (0..function.parameters.len()).map(|at| format!("a{at}")).collect();
    let passed = types().zip(&names).map(|(ty, name)| match ty {
        Type::Scalar(_) => name.clone(),
        _ => format!("&{name}"),
    });
    let heap = function.heap.as_ref().map(|_| "heap".to_owned());
    let arguments = listed(["host".to_owned()].into_iter().chain(heap.clone()).chain(passed));
    let (pattern, call) = (tuple(&names), format!("Host::{}({arguments})", function.head.name));
    if heap.is_none() && are_scalars(types()) {
        return format!("call.answer_with(|{pattern}| {call})");
    }
    let (copy, heap) = (copying(types(), true), heap.unwrap_or("_".to_owned()));
    format!(
        "{runtime}::__private::v2::bridge::copy_and_answer(call, {copy}, |{heap}, {pattern}| {call})"
    )
}

fn are_scalars(mut types: impl Iterator<Item = Type>) -> bool {
    types.all(|ty| matches!(ty, Type::Scalar(_)))
}

/// A closure from items to the values that they stand for.
fn copying(types: impl Iterator<Item = Type> + Clone, gives_tuple: bool) -> String {
    let copier = if are_scalars(types.clone()) { "_" } else { "copier" };
    let mut items = Vec::new();
    let value = |ty: Type| {
        let first = items.len();
        items.extend((first..first + ty.items()).map(|index| format!("a{index}")));
        match ty {
            Type::Scalar(_) => listed(&items[first..]),
            Type::Text => format!("copier.text({})?", listed(&items[first..])),
            Type::Slice(_) => format!("copier.slice({})?", listed(&items[first..])),
        }
    };
    let values: Vec<String> = types.map(value).collect();
    let values = if gives_tuple { tuple(&values) } else { values.concat() };
    format!("|{copier}, {}| ::core::result::Result::Ok({values})", tuple(&items))
}

/// `error` is the name of one of the runtime's types.
pub fn signature(function: &Function, error: &str, runtime: &str) -> String {
    let scalar = |scalar: Scalar| match scalar {
        Scalar::BIG => format!("{runtime}::BigInt"),
        Scalar(primitive) => primitive.to_owned(),
    };
    let parameter = |Parameter { name, ty, .. }: &Parameter| match *ty {
        Type::Scalar(ty) => format!(", {name}: {}", scalar(ty)),
        Type::Text => format!(", {name}: &str"),
        Type::Slice(element) => format!(", {name}: &[{}]", scalar(element)),
    };
    let result = |&ty: &Type| match ty {
        Type::Scalar(ty) => scalar(ty),
        Type::Text => format!("{runtime}::__private::v2::bridge::String"),
        Type::Slice(element) => {
            format!("{runtime}::__private::v2::bridge::Vec<{}>", scalar(element))
        }
    };
    let heap = function.heap.iter().map(|name| format!(", {name}: {runtime}::Heap<'_>"));
    let parameters: String = heap.chain(function.parameters.iter().map(parameter)).collect();
    let results: Vec<String> = function.results.iter().map(result).collect();
    let results = if function.gives_tuple { tuple(&results) } else { results.concat() };
    let name = &function.head.name;
    format!(
        "fn {name}(&mut self{parameters}) -> ::core::result::Result<{results}, {runtime}::{error}>"
    )
}

fn tuple(items: &[String]) -> String {
    format!("({}{})", listed(items), if items.len() == 1 { "," } else { "" })
}
