//! A grid as editable cells of text.

mod print;
mod read;
#[cfg(test)]
mod tests;

/// A grid, whichever way round it prints. Rules and rows are numbered as in [`Grid`](crate::Grid).
///
/// Every cell is TL text on one line. Rules are added, deleted and moved as elements of
/// [`Self::rules`]; a row runs through every rule, so rows have methods.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EditableGrid {
    /// One rule a line, one stub a column.
    pub turned: bool,
    /// The first cell of a plain grid.
    pub corner: String,
    /// The comments of the first line, and those that belong to no rule or row.
    pub comments: Comments,
    pub conditions: Vec<Stub>,
    pub actions: Vec<Stub>,
    pub rules: Vec<EditableRule>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stub {
    /// With its label, if it has one.
    pub text: String,
    pub comments: Comments,
}

/// A cell that is left out at the end of `conditions` or `actions` is blank.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EditableRule {
    pub name: String,
    pub conditions: Vec<String>,
    pub actions: Vec<String>,
    pub comments: Comments,
}

/// Each comment is the text after its `//`, and after the space that usually follows that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comments {
    pub above: Vec<String>,
    pub beside: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Conditions,
    Actions,
}

impl EditableGrid {
    /// A sheet with these stubs and no rules.
    pub fn new<Text: Into<String>>(
        turned: bool,
        conditions: impl IntoIterator<Item = Text>,
        actions: impl IntoIterator<Item = Text>,
    ) -> Self {
        let conditions = conditions.into_iter().map(Stub::new).collect();
        let actions = actions.into_iter().map(Stub::new).collect();
        Self { turned, conditions, actions, ..Self::default() }
    }

    pub fn stubs(&self, section: Section) -> &[Stub] {
        match section {
            Section::Conditions => &self.conditions,
            Section::Actions => &self.actions,
        }
    }

    /// Makes a row of blank cells the row at `index`.
    pub fn insert_row(&mut self, section: Section, index: usize, stub: impl Into<String>) {
        self.for_each_column(section, |cells| cells.insert(index, String::new()));
        self.stubs_mut(section).insert(index, Stub::new(stub));
    }

    pub fn remove_row(&mut self, section: Section, index: usize) -> Stub {
        self.for_each_column(section, |cells| drop(cells.remove(index)));
        self.stubs_mut(section).remove(index)
    }

    /// Makes the row at `from` the row at `to`.
    pub fn move_row(&mut self, section: Section, from: usize, to: usize) {
        self.for_each_column(section, |cells| move_element(cells, from, to));
        move_element(self.stubs_mut(section), from, to);
    }

    /// Whether the grid reads the same the other way round: a first line can hold no blank.
    pub fn can_turn(&self) -> bool {
        self.conditions.iter().chain(&self.actions).all(|stub| !stub.text.is_empty())
            && self.rules.iter().all(|rule| !rule.name.is_empty())
    }

    pub fn turn(&mut self) {
        self.turned = !self.turned;
    }

    fn stubs_mut(&mut self, section: Section) -> &mut Vec<Stub> {
        match section {
            Section::Conditions => &mut self.conditions,
            Section::Actions => &mut self.actions,
        }
    }

    fn for_each_column(&mut self, section: Section, edit: impl Fn(&mut Vec<String>)) {
        let rows = self.stubs(section).len();
        for rule in &mut self.rules {
            let cells = rule.cells_mut(section);
            cells.resize(rows, String::new());
            edit(cells);
        }
    }
}

impl Stub {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), comments: Comments::default() }
    }
}

impl EditableRule {
    pub fn new(name: impl Into<String>, conditions: Vec<String>, actions: Vec<String>) -> Self {
        Self { name: name.into(), conditions, actions, comments: Comments::default() }
    }

    pub fn cell(&self, section: Section, row: usize) -> &str {
        let cells = match section {
            Section::Conditions => &self.conditions,
            Section::Actions => &self.actions,
        };
        cells.get(row).map_or("", String::as_str)
    }

    pub fn set_cell(&mut self, section: Section, row: usize, text: impl Into<String>) {
        let cells = self.cells_mut(section);
        if cells.len() <= row {
            cells.resize(row + 1, String::new());
        }
        cells[row] = text.into();
    }

    fn cells_mut(&mut self, section: Section) -> &mut Vec<String> {
        match section {
            Section::Conditions => &mut self.conditions,
            Section::Actions => &mut self.actions,
        }
    }
}

impl Comments {
    /// Takes over the comments of a rule or a row that is merged into this one, or deleted.
    pub fn absorb(&mut self, other: Self) {
        self.above.extend(other.above);
        match self.beside {
            None => self.beside = other.beside,
            Some(_) if self.beside == other.beside => {}
            Some(_) => self.above.extend(other.beside),
        }
    }

    fn all(&self) -> impl Iterator<Item = &str> {
        self.above.iter().chain(&self.beside).map(String::as_str)
    }
}

fn move_element<T>(elements: &mut Vec<T>, from: usize, to: usize) {
    let element = elements.remove(from);
    elements.insert(to, element);
}
