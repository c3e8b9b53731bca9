//! Fields that are probably an input, misspelt. An optional input would silently be `null`.

/// A record lacks the optional `meant`, and has `field`.
#[derive(Clone, Debug)]
pub struct NearMiss {
    pub field: String,
    pub meant: String,
}

impl NearMiss {
    pub fn new(field: &str, meant: &str) -> Self {
        Self { field: field.to_owned(), meant: meant.to_owned() }
    }

    pub fn message(&self) -> String {
        format!("`{}` is no input; did you mean `{}`?", self.field, self.meant)
    }
}

/// A name without its letter case, and without what separates its words.
pub fn loose(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || "_-\u{feff}\u{200b}".contains(c), "")
}

/// The index of the name that `field` most likely misspells.
pub fn intended<'name>(field: &str, names: impl Iterator<Item = &'name str>) -> Option<usize> {
    const LONGEST: usize = 200;
    let field = loose(Some(field).filter(|field| field.len() <= LONGEST)?);
    let digits = |name: &str| String::from_iter(name.chars().filter(char::is_ascii_digit));
    let distances = names.map(loose).enumerate().filter_map(|(index, name)| {
        // `who.age` and `who.sex` are no more alike than `age` and `sex`.
        let own_name = name.rsplit('.').next().unwrap_or_default();
        let tolerance = ((own_name.chars().count() + 1) / 4).min(2);
        let distance = strsim::osa_distance(&field, &name);
        // `line1` and `line2` are two fields.
        (distance <= tolerance && digits(&field) == digits(&name)).then_some((distance, index))
    });
    distances.min().map(|(_, index)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_spellings_and_typos_are_near_but_other_fields_are_not() {
        let names = ["ncd_years", "line1", "x", "customer.age"];
        let meant = |field| intended(field, names.into_iter()).map(|index| names[index]);
        for field in ["ncdYears", "NCD Years", "ncd_yaers", "ncd_year"] {
            assert_eq!(meant(field), Some("ncd_years"), "{field}");
        }
        assert_eq!([meant("X"), meant("customer.Age")], [Some("x"), Some("customer.age")]);
        for field in ["years", "line2", "y", "id", "customer.tag"] {
            assert_eq!(meant(field), None, "{field}");
        }
    }
}
