//! A text and its items, and what a later version of it can reuse.

use std::{cell::RefCell, ops::Range, sync::Arc};

use rustc_hash::FxHashMap;
use tree_sitter::{InputEdit, Node, Parser, Point, Tree};

use crate::{
    Item, ItemKind, Span, Symbol,
    abridge::Abridged,
    depth,
    node::{Kind, language},
    read,
};

/// One version of a file's text, parsed.
#[derive(Debug)]
pub struct Document {
    text: Arc<str>,
    tree: Option<AbridgedTree>,
    items: Vec<PlacedItem>,
}

#[derive(Debug)]
struct AbridgedTree {
    /// What was parsed.
    text: Arc<str>,
    tree: Tree,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlacedItem {
    /// Where the item's text starts in the file.
    pub start: usize,
    pub item: Arc<Item>,
}

impl Document {
    pub fn parse(text: impl Into<Arc<str>>) -> Self {
        Self { tree: None, ..Self::parse_for_editing(text) }
    }

    /// Keeps the tree, which makes [`Self::reparse`] quick but takes room.
    pub fn parse_for_editing(text: impl Into<Arc<str>>) -> Self {
        Self::build(text.into(), None, &[])
    }

    /// Parses a later version of the text. Items whose text is unchanged are shared with `self`.
    pub fn reparse(&self, text: impl Into<Arc<str>>) -> Self {
        Self::build(text.into(), self.tree.as_ref(), &self.items)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn items(&self) -> &[PlacedItem] {
        &self.items
    }

    /// The index of the item that a cursor at `offset` touches.
    pub fn item_at(&self, offset: usize) -> Option<usize> {
        let index = self.items.partition_point(|placed| placed.start <= offset).checked_sub(1)?;
        let placed = &self.items[index];
        (offset <= placed.start + placed.item.text.len()).then_some(index)
    }

    fn build(text: Arc<str>, old_tree: Option<&AbridgedTree>, old_items: &[PlacedItem]) -> Self {
        if let Some(end) = depth::end_of_parsed(&text) {
            let mut items = Self::build_whole(text[..end].into(), None, &[]).items;
            // The count of brackets is rough, and what is left unread must not pass in silence.
            if let Some(last) = items.last_mut().and_then(|placed| Arc::get_mut(&mut placed.item)) {
                last.deepest.0 = depth::DEEPEST_PARSED;
            }
            return Self { text, tree: None, items };
        }
        Self::build_whole(text, old_tree, old_items)
    }

    fn build_whole(text: Arc<str>, old: Option<&AbridgedTree>, old_items: &[PlacedItem]) -> Self {
        let abridged = Abridged::of(&text);
        let document = Self::read(&text, &abridged, old, old_items);
        if abridged.left_out().all(|lines| document.is_in_grid(lines)) {
            return document;
        }
        // Outside a routine, a line that starts with a bar is no row.
        Self::read(&text, &Abridged::whole(&text), None, old_items)
    }

    fn read(
        text: &Arc<str>,
        abridged: &Abridged,
        old: Option<&AbridgedTree>,
        old_items: &[PlacedItem],
    ) -> Self {
        let edited = old.map(|old| {
            let mut tree = old.tree.clone();
            tree.edit(&edit_between(&old.text, &abridged.text));
            tree
        });
        let tree = parse_tree(&abridged.text, edited.as_ref());
        let known: FxHashMap<&str, &Arc<Item>> =
            old_items.iter().map(|placed| (&*placed.item.text, &placed.item)).collect();
        let place = |Extent { bytes, nodes }| {
            let item = known.get(&text[bytes.clone()]).map(|&item| Arc::clone(item));
            let item =
                item.unwrap_or_else(|| Arc::new(read::item(text, bytes.clone(), &nodes, abridged)));
            PlacedItem { start: bytes.start, item }
        };
        let extents = tree.iter().flat_map(|tree| extents(tree, abridged, text));
        let items = extents.map(place).collect();
        let tree = tree.map(|tree| AbridgedTree { text: Arc::clone(&abridged.text), tree });
        Self { text: Arc::clone(text), tree, items }
    }

    fn is_in_grid(&self, bytes: Range<usize>) -> bool {
        self.item_at(bytes.start).is_some_and(|index| {
            let PlacedItem { start, item } = &self.items[index];
            let lines = Span::new(bytes.start - start, bytes.end - start);
            let after = item.grids.partition_point(|grid| grid.span.start < lines.start);
            item.grids[..after].last().is_some_and(|grid| grid.span.contains(lines))
        })
    }
}

pub(crate) fn parse_tree(text: &str, old_tree: Option<&Tree>) -> Option<Tree> {
    thread_local!(static PARSER: RefCell<Parser> = RefCell::new(Parser::new()));
    // No token of Tree-sitter's can hold a NUL, so it sees another control character there.
    let masked = text.contains('\0').then(|| text.replace('\0', "\x01"));
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.set_language(&language()).ok()?;
        parser.parse(masked.as_deref().unwrap_or(text), old_tree)
    })?;
    debug_assert!(!tree.root_node().has_error(), "the grammar accepts every text, but {text:?}");
    Some(tree)
}

/// The nodes of one item: its own, then the lines that continue it.
struct Extent<'tree> {
    bytes: Range<usize>,
    nodes: Vec<Node<'tree>>,
}

fn extents<'tree>(tree: &'tree Tree, abridged: &Abridged, text: &str) -> Vec<Extent<'tree>> {
    let mut extents: Vec<Extent<'_>> = Vec::new();
    // The comment lines seen since the last item or blank line.
    let mut comments: Option<Range<usize>> = None;
    for node in top_nodes(tree) {
        let bytes = abridged.bytes(node);
        let above = comments.take().filter(|above| line_ends(&text[above.end..bytes.start]) == 1);
        let start = above.map_or(bytes.start, |above| above.start);
        let last = extents.last_mut();
        if Kind::of(node) == Kind::Comment {
            let ends_item =
                last.is_some_and(|last| !text[last.bytes.end..start].contains(['\r', '\n']));
            comments = (!ends_item).then_some(start..bytes.end);
        } else if let Some(last) = last.filter(|last| continues(last, node, &abridged.text)) {
            last.bytes.end = bytes.end;
            last.nodes.push(node);
        } else {
            extents.push(Extent { bytes: start..bytes.end, nodes: vec![node] });
        }
    }
    extents
}

/// The items and comments of the file. Each of several definitions on a line is an item.
fn top_nodes(tree: &Tree) -> Vec<Node<'_>> {
    let root = tree.root_node();
    if root.is_error() {
        return vec![root];
    }
    let (mut outer, mut inner) = (root.walk(), root.walk());
    let mut nodes = Vec::new();
    for node in root.children(&mut outer).filter(|node| node.is_named()) {
        let is_definition = |child| Kind::of(child) == Kind::Definition;
        if Kind::of(node) == Kind::Run && node.children(&mut inner).all(is_definition) {
            nodes.extend(node.children(&mut inner));
        } else {
            nodes.push(node);
        }
    }
    nodes
}

/// `text` is the abridged text.
fn continues<'tree>(item: &Extent<'tree>, line: Node<'_>, text: &str) -> bool {
    let is_one_line = |kind| !matches!(kind, ItemKind::Table { .. } | ItemKind::Define);
    if Kind::of(line) != Kind::Run
        || !matches!(Kind::of(item.nodes[0]), Kind::Item(kind) if is_one_line(kind))
    {
        return false;
    }
    let last_leaf =
        |node: &Node<'tree>| node.descendant_for_byte_range(node.end_byte() - 1, node.end_byte());
    let last = item.nodes.last().and_then(last_leaf);
    let symbol = last.and_then(|last| Symbol::from_spelling(text.get(last.byte_range())?));
    let awaits_condition =
        symbol == Some(Symbol::Colon) && Kind::of(item.nodes[0]) == Kind::Item(ItemKind::Property);
    text[line.start_byte()..].starts_with('↑')
        || awaits_condition
        || symbol.is_some_and(Symbol::continues_line)
}

fn line_ends(gap: &str) -> usize {
    gap.matches(['\r', '\n']).count() - gap.matches("\r\n").count()
}

/// The one edit that turns `old` into `new`, found from what they start and end with.
fn edit_between(old: &str, new: &str) -> InputEdit {
    let (old_bytes, new_bytes) = (old.as_bytes(), new.as_bytes());
    let start = old.floor_char_boundary(shared_head(old_bytes, new_bytes));
    let tail = shared_tail(&old_bytes[start..], &new_bytes[start..]);
    let old_end = old.ceil_char_boundary(old.len() - tail);
    let new_end = new.len() - (old.len() - old_end);
    let start_position = advance(Point::default(), &old[..start]);
    InputEdit {
        start_byte: start,
        old_end_byte: old_end,
        new_end_byte: new_end,
        start_position,
        old_end_position: advance(start_position, &old[start..old_end]),
        new_end_position: advance(start_position, &new[start..new_end]),
    }
}

/// Whole blocks compare many times faster than single bytes.
const BLOCK: usize = 256;

fn shared_head(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK));
    let known = blocks.take_while(|(a, b)| a == b).count() * BLOCK;
    known + a[known..].iter().zip(&b[known..]).take_while(|(a, b)| a == b).count()
}

fn shared_tail(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK));
    let known = blocks.take_while(|(a, b)| a == b).count() * BLOCK;
    let bytes = a.iter().rev().zip(b.iter().rev()).skip(known);
    known + bytes.take_while(|(a, b)| a == b).count()
}

/// Tree-sitter's rows count LF alone, and its columns bytes.
fn advance(from: Point, text: &str) -> Point {
    match text.rfind('\n') {
        Some(last) => {
            let rows = text.bytes().filter(|&byte| byte == b'\n').count();
            Point::new(from.row + rows, text.len() - last - 1)
        }
        None => Point::new(from.row, from.column + text.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaving_out_inner_rows_changes_no_item() {
        let lines = [
            "| a | 1 |",
            "| b | [1..2 |",
            " |--|",
            "|",
            "\u{a0}| c",
            "// d",
            "",
            "table T(",
            "table T()",
            "end",
            "eval (",
            "eval 1 +",
            "λ[ | e |",
            "]",
            "x = [",
            "| f ; λ[ | g",
        ];
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..3_000 {
            let line_end = ["\n", "\r\n", "\r"][random.usize(..3)];
            let line = |_| {
                let kinds = if random.bool() { 4 } else { lines.len() };
                lines[random.usize(..kinds)]
            };
            let text: Arc<str> = (0..12).map(line).collect::<Vec<_>>().join(line_end).into();
            let whole = Document::read(&text, &Abridged::whole(&text), None, &[]);
            assert_eq!(Document::parse(Arc::clone(&text)).items, whole.items, "{text:?}");
        }
    }
}
