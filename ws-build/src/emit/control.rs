//! The flow within a state: `loop`, `if`, `break` and `continue`.
//!
//! Code that follows other code is written by iteration. Only nesting recurses, and the layout
//! has bounded that.

use std::collections::{HashMap, HashSet};

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, names, number};
use crate::flow::layout::Role;
use crate::flow::values::{Edge, Exit};
use crate::flow::{BlockId, Failure};

/// The block that control gets to by falling off the end of the code being written, if any.
type Fall = Option<BlockId>;

/// Some code, and the block whose code must come right after it.
struct Piece(TokenStream, Option<BlockId>);

#[derive(Default)]
pub(super) struct Breaks {
    /// The followers whose labels are used.
    used: HashSet<BlockId>,
    /// For the first follower of a loop, that loop, whose own label serves.
    loops: HashMap<BlockId, BlockId>,
}

impl Emitter<'_> {
    pub(super) fn arm(&mut self, state: BlockId) -> TokenStream {
        self.complete(Piece(TokenStream::new(), Some(state)), None)
    }

    fn complete(&mut self, Piece(mut code, mut next): Piece, fall: Fall) -> TokenStream {
        while let Some(id) = next {
            let piece = if self.layout.places[id].is_loop {
                self.whole_loop(id)
            } else {
                self.with_followers(id, fall)
            };
            code.extend(piece.0);
            next = piece.1;
        }
        code
    }

    fn whole_loop(&mut self, header: BlockId) -> Piece {
        let after = &self.layout.places[header].after_loop;
        self.breaks.loops.extend(after.first().map(|&first| (first, header)));
        let body = self.with_followers(header, Some(header));
        let (label, body) = (self.loop_label(header), self.complete(body, Some(header)));
        self.followed_by(quote!(#label: loop { #body }), after)
    }

    fn with_followers(&mut self, id: BlockId, fall: Fall) -> Piece {
        let followers = &self.layout.places[id].followers;
        let Some(&first) = followers.first() else { return self.block(id, fall) };
        let own = self.block(id, Some(first));
        let own = self.complete(own, Some(first));
        self.followed_by(own, followers)
    }

    fn followed_by(&mut self, mut code: TokenStream, followers: &[BlockId]) -> Piece {
        for (index, &follower) in followers.iter().enumerate() {
            if self.breaks.used.contains(&follower) {
                let label = self.follower_label(follower);
                code = quote!(#label: { #code });
            }
            if let Some(&next) = followers.get(index + 1) {
                code = self.complete(Piece(code, Some(follower)), Some(next));
            }
        }
        Piece(code, followers.last().copied())
    }

    fn block(&mut self, id: BlockId, fall: Fall) -> Piece {
        let block = &self.layout.code.blocks[id];
        let mut code = TokenStream::new();
        if self.layout.places[id].has_safepoint {
            let (slots, site) =
                ((0..block.window).map(names::slot), number(self.site(block.start)));
            code.extend(
                quote!(if m.poll(fuel) { fuel = m.safepoint(sp, &[#(#slots),*], #site)?; }),
            );
        }
        code.extend(block.statements.iter().map(|statement| self.statement(statement, block)));
        let Piece(exit, next) = self.exit(id, fall);
        code.extend(exit);
        Piece(code, next)
    }

    fn exit(&mut self, id: BlockId, fall: Fall) -> Piece {
        let block = &self.layout.code.blocks[id];
        let mut edges: Vec<&Edge> = block.edges.iter().collect();
        let mut code = TokenStream::new();
        match block.exit {
            Exit::Jump | Exit::Halt => {}
            Exit::Branch(test) => {
                let negate = self.bulk(id, edges[0], fall) > self.bulk(id, edges[1], fall);
                let (not, test) = (negate.then(|| quote!(!)), self.test(test, block));
                let nested = self.nested(id, edges.remove(usize::from(negate)));
                code.extend(quote!(if #not #test { #nested }));
            }
            Exit::Call { resume } => {
                let state = self.layout.number(resume);
                let site = self.site(block.end);
                self.image.calls.push((state, site));
                let state = number(state);
                let call = self.call("call", quote!(calls, #state), block.end, block);
                code.extend(quote!(calls = #call;));
            }
            Exit::Return => {
                let site = number(self.site(block.end));
                code.extend(quote!((pc, calls) = m.ret(calls, #site)?;));
                // An open edge is the last, and stays so.
                edges.sort_by_key(|edge| {
                    edge.target.map_or(usize::MAX, |_| self.bulk(id, edge, fall))
                });
                for edge in edges.drain(..edges.len() - 1) {
                    let state = edge.target.map(|target| number(self.layout.number(target)));
                    let nested = self.nested(id, edge);
                    code.extend(quote!(if pc == #state { #nested }));
                }
            }
            Exit::Fail(failure) => {
                let kind = match failure {
                    Failure::MissingEnd => quote!(MissingEnd),
                    Failure::Malformed => quote!(Malformed),
                    Failure::UndefinedLabel => quote!(UndefinedLabel),
                };
                let site = number(self.site(block.end));
                return Piece(quote!(return m.fail(ErrorKind::#kind, #site);), None);
            }
        }
        let Piece(last, next) = self.edge(id, edges[0], fall);
        code.extend(last);
        Piece(code, next)
    }

    /// How much an edge would bring into an `if`. Nesting the lesser keeps the depth logarithmic.
    fn bulk(&self, from: BlockId, edge: &Edge, fall: Fall) -> usize {
        match edge.target.filter(|&target| target > from).map(|target| &self.layout.places[target])
        {
            Some(place) if place.role == Role::Inline => 1 + place.weight,
            _ => usize::from(edge.target == fall),
        }
    }

    fn nested(&mut self, from: BlockId, edge: &Edge) -> TokenStream {
        let piece = self.edge(from, edge, None);
        self.complete(piece, None)
    }

    fn edge(&mut self, from: BlockId, edge: &Edge, fall: Fall) -> Piece {
        let (block, places) = (&self.layout.code.blocks[from], &self.layout.places);
        let mut code = self.moves(edge, block);
        let is_due = edge.target.is_none_or(|target| !places[target].inherits_debt);
        if is_due && places[from].debt > 0 {
            let debt = number(places[from].debt);
            code.extend(quote!(fuel -= #debt;));
        }
        let Some(target) = edge.target else {
            let site = number(self.site(block.end));
            code.extend(match block.exit {
                Exit::Halt => quote!(return m.exit(sp, fuel, s0, #site);),
                _ => quote!(continue 'run;),
            });
            return Piece(code, None);
        };
        code.extend(match places[target].role {
            _ if fall == Some(target) => None,
            Role::State if target != places[from].state => {
                let state = self.state(target, from);
                Some(quote!(pc = #state; continue 'run;))
            }
            _ if target <= from => {
                let label = self.loop_label(target);
                Some(quote!(continue #label;))
            }
            Role::Follower => {
                let label = self.break_label(target);
                Some(quote!(break #label;))
            }
            _ => return Piece(code, Some(target)),
        });
        Piece(code, None)
    }

    fn break_label(&mut self, follower: BlockId) -> TokenStream {
        if let Some(&header) = self.breaks.loops.get(&follower) {
            return self.loop_label(header);
        }
        self.breaks.used.insert(follower);
        self.follower_label(follower)
    }
}
