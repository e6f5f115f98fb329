//! Writes what an `Instance` needs to load another program: its contract, and two methods.

use ws_syntax::text::listed;
use ws_syntax::{Bound, Contract};

use super::interface::Interface;

/// The runtime's `Contract`, as an expression.
pub fn contract(contract: &Contract, bound: &Bound, runtime: &str) -> String {
    let signatures = contract.exports.iter();
    let constants = contract.constants.iter().zip(&bound.constants);
    let buffers = contract.buffers.iter().zip(&bound.buffers);
    let parts = [
        ("options", listed(bound.unit.settings().iter().map(|setting| format!("{setting:?}")))),
        (
            "signatures",
            listed(
                signatures.map(|it| format!("{:?}", (it.name, it.label, it.arguments, it.results))),
            ),
        ),
        ("constants", listed(constants.map(|(name, value)| format!("({name:?}, \"{value}\")")))),
        (
            "buffers",
            listed(buffers.map(|(name, (first, count))| format!("{:?}", (name, first, count)))),
        ),
    ];
    let parts = parts.iter().filter(|(_, items)| !items.is_empty());
    let calls: String = parts.map(|(part, items)| format!("\n    .{part}(&[{items}])")).collect();
    format!("{runtime}::__private::v2::bridge::Contract::new(&program::BLUEPRINT){calls}")
}

/// The methods, which exist if the runtime has its feature `load`. An export of the same name wins.
pub fn methods(interface: &Interface, runtime: &str) -> String {
    let bridge = format!("{runtime}::__private::v2::bridge");
    let (host, arguments) =
        if interface.has_host { (", host: H", "host, answer") } else { ("", "(), |_, _| {}") };
    let methods = [
        ("load", "in a file", "path", format!("impl ::core::convert::AsRef<{bridge}::Path>")),
        ("load_str", "in a text", "text", "&str".to_owned()),
    ];
    let is_free =
        |name: &str| interface.exports.iter().all(|export| export.head.identifier() != name);
    let method = |(name, place, source, ty): &(&str, &str, &str, String)| {
        format!(
            "
    {bridge}::if_load! {{
        /// Like [`Self::new`], for the program {place}, which is interpreted. It must keep to the same declarations.
        pub fn {name}({source}: {ty}{host}) -> ::core::result::Result<Self, {runtime}::Error> {{
            __CONTRACT.{name}({source}.as_ref(), {arguments}).map(Self)
        }}
    }}
"
        )
    };
    methods.iter().filter(|(name, ..)| is_free(name)).map(method).collect()
}
