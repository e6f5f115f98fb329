//! Blocks to Rust tokens.
//!
//! Generated code names nothing but `ws_runtime::__private::v1` and its own items, and stands in
//! a module of its own, so nothing that a user has defined can change it.

mod control;
#[cfg(feature = "format")]
mod file;
mod image;
mod names;
mod sites;
mod statement;

use std::collections::HashMap;
use std::ops::Range;

#[cfg(feature = "format")]
pub use file::Main;
pub use image::{Image, Rust, number};
use proc_macro2::TokenStream;
use quote::quote;
pub use sites::Place;
use sites::Sites;
pub use statement::call;

use crate::check::Checked;
use crate::flow::layout::{Layout, Role};
use crate::flow::values::{Op, Value};
use crate::flow::{BlockId, Site};
use crate::options::{Io, Options};
use crate::source::Source;
use crate::syntax::Listing;

/// The runtime can keep the cells at these addresses where one load reaches them.
const FIXABLE_CELLS: Range<i64> = -64..256;

struct Emitter<'a> {
    layout: &'a Layout,
    listing: &'a Listing,
    source: &'a Source,
    image: Image,
    /// The numbers that `image` has given to sites and to large constants.
    site_numbers: HashMap<Site, usize>,
    literal_numbers: HashMap<usize, usize>,
    breaks: control::Breaks,
}

pub fn image(layout: &Layout, program: &Checked, source: &Source, options: &Options) -> Image {
    let mut starts = layout.code.roots.iter().map(|&root| layout.number(root));
    let image = Image {
        is_bytes: options.io == Some(Io::Bytes),
        eof: options.eof,
        fixed_cells: fixed_cells(layout),
        entry: starts.next().unwrap_or_default(),
        exports: program.exports.iter().map(|(name, _)| name.clone()).zip(starts).collect(),
        ..Image::default()
    };
    let mut emitter = Emitter {
        layout,
        listing: &program.listing,
        source,
        image,
        site_numbers: HashMap::new(),
        literal_numbers: HashMap::new(),
        breaks: control::Breaks::default(),
    };
    layout.parts.iter().for_each(|part| emitter.part(part.clone()));
    emitter.image
}

/// One past the highest constant address that is worth a fixed cell. No higher, because a
/// computed address finds a fixed cell only on its second try.
fn fixed_cells(layout: &Layout) -> i64 {
    let hot_blocks = layout.code.blocks.iter().filter(|block| block.is_hot);
    let addresses = hot_blocks.flat_map(|block| &block.statements).filter_map(|statement| {
        match (&statement.op, statement.operands[0]) {
            (Op::Get | Op::Set, Value::Small(address)) => Some(address),
            _ => None,
        }
    });
    addresses.filter(|address| FIXABLE_CELLS.contains(address)).fold(-1, i64::max) + 1
}

impl Emitter<'_> {
    fn part(&mut self, part: Range<BlockId>) {
        let Layout { code, places, .. } = self.layout;
        let (mut constants, mut arms) = (TokenStream::new(), TokenStream::new());
        for id in part.clone().filter(|&id| places[id].role == Role::State) {
            let (state, body) = (self.state(id, id), self.arm(id));
            arms.extend(quote!(#state => { #body }));
            let start = self.place(code.blocks[id].start);
            self.image.states.add_as(self.layout.number(id), start);
            if let Some(name) = self.constant(id) {
                let number = number(self.layout.number(id));
                constants.extend(quote!(pub(super) const #name: u32 = #number;));
            }
        }
        let targets = || code.blocks[part.clone()].iter().flat_map(|block| block.targets());
        let slots = |ids: &mut dyn Iterator<Item = BlockId>| {
            (0..ids.map(|id| code.blocks[id].window).fold(1, usize::max)).map(names::slot)
        };
        let held: Vec<_> = slots(&mut part.clone().chain(targets())).collect();
        let passed = slots(&mut targets().filter(|id| !part.contains(id)));
        self.image.add_part(
            constants,
            quote! {
                let Registers { mut pc, mut sp, mut calls, mut fuel, slots } = m.registers();
                let [#(mut #held,)* ..] = slots;
                'run: loop {
                    if m.poll(fuel) { fuel = m.safepoint_before(pc, sp, &[#(#held),*])?; }
                    match pc {
                        #arms
                        _ => return m.leave(pc, sp, calls, fuel, [#(#passed),*]),
                    }
                }
            },
        );
    }

    /// The number of a site, which is entered in the table when it is first needed.
    fn site(&mut self, site: Site) -> usize {
        if let Some(&number) = self.site_numbers.get(&site) {
            return number;
        }
        let place = self.place(site);
        let number = self.image.sites.add(place);
        self.site_numbers.insert(site, number);
        number
    }

    fn place(&mut self, site: Site) -> Place {
        Place {
            position: self.source.position(self.listing.span(site.instruction).start),
            inlined_at: site.inlined_at.map(|call| self.site(self.layout.code.inlined_calls[call])),
            words: self.listing.words(site.instruction),
        }
    }
}
