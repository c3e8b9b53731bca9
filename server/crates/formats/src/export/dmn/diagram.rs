//! The diagram, without which Camunda's editor shows nothing: the inputs in the bottom row, and
//! each decision above all that it requires.

use rustc_hash::FxHashMap;

use super::xml::{Attributes, Xml};

const CELL: (usize, usize) = (220, 160);
const MARGIN: usize = 80;
const DECISION: (usize, usize) = (180, 80);
const INPUT: (usize, usize) = (126, 46);

#[derive(Default)]
pub(super) struct Diagram {
    /// Each id, and whether it is that of an input.
    nodes: Vec<(String, bool)>,
    /// The id of each requirement, of what is required, and of what requires it.
    edges: Vec<[String; 3]>,
}

impl Diagram {
    pub fn add_node(&mut self, id: &str, is_input: bool) {
        self.nodes.push((id.to_owned(), is_input));
    }

    pub fn add_edge(&mut self, id: String, source: &str, target: &str) {
        self.edges.push([id, source.to_owned(), target.to_owned()]);
    }

    /// The row of each node, from the bottom.
    fn levels(&self) -> FxHashMap<&str, usize> {
        let mut levels: FxHashMap<_, _> =
            self.nodes.iter().map(|(id, is_input)| (&**id, usize::from(!is_input))).collect();
        // The count of rounds ends a circle of calls.
        for _ in &self.nodes {
            let mut has_moved = false;
            for [_, source, target] in &self.edges {
                let above = levels[&**source] + 1;
                if levels[&**target] < above {
                    has_moved = levels.insert(target, above).is_some();
                }
            }
            if !has_moved {
                break;
            }
        }
        levels
    }

    pub fn write(&self, xml: &mut Xml) {
        let levels = self.levels();
        let top = levels.values().copied().max().unwrap_or(0);
        let mut filled = FxHashMap::<usize, usize>::default();
        // The middle of each node's top edge, and its height.
        let mut places = FxHashMap::default();
        xml.open("dmndi:DMNDI", Attributes::default());
        let diagram = xml.identified("diagram", "1");
        xml.open("dmndi:DMNDiagram", diagram);
        for (id, is_input) in &self.nodes {
            let (level, (width, height)) =
                (levels[&**id], if *is_input { INPUT } else { DECISION });
            let column = filled.entry(level).or_default();
            let (x, y) =
                (MARGIN + *column * CELL.0 + DECISION.0 / 2, MARGIN + (top - level) * CELL.1);
            *column += 1;
            places.insert(&**id, (x, y, height));
            let shape = xml.identified(id, "shape").and("dmnElementRef", id);
            xml.open("dmndi:DMNShape", shape);
            xml.empty(
                "dc:Bounds",
                point(x - width / 2, y)
                    .and("width", &width.to_string())
                    .and("height", &height.to_string()),
            );
            xml.close("dmndi:DMNShape");
        }
        for [id, source, target] in &self.edges {
            let (from, to) = (places[&**source], places[&**target]);
            let edge = xml.identified(id, "edge").and("dmnElementRef", id);
            xml.open("dmndi:DMNEdge", edge);
            xml.empty("di:waypoint", point(from.0, from.1));
            xml.empty("di:waypoint", point(to.0, to.1 + to.2));
            xml.close("dmndi:DMNEdge");
        }
        xml.close("dmndi:DMNDiagram");
        xml.close("dmndi:DMNDI");
    }
}

fn point(x: usize, y: usize) -> Attributes {
    Attributes::default().and("x", &x.to_string()).and("y", &y.to_string())
}
