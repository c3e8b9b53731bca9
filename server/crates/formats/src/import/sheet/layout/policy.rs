//! The hit policy that a title states.

use super::Search;
use super::blocks::words_of;
use crate::finding::{ImportFinding, excerpt};
use crate::import::sheet::page::{Cell, Page};
use crate::import::{HitPolicy, Origin};

impl Search<'_> {
    /// The policy that one of these rows states, or else a caption of the page.
    pub(super) fn stated_policy(
        &mut self,
        page: &Page,
        rows: &[usize],
    ) -> Option<(HitPolicy, Cell)> {
        let rows =
            rows.iter().filter_map(|&row| Some((words_of(page, row), page.written(row).last()?)));
        let captions = page.captions.lines.last().into_iter().chain(&page.captions.heading);
        let captions = captions.map(|cell| (cell.text.to_string(), cell));
        rows.chain(captions)
            .find_map(|(title, cell)| Some((self.policy_in(&title, &cell.origin)?, cell.clone())))
    }

    /// In a title such as `hit first` or `Fees (hit policy: first match)`.
    pub(super) fn policy_in(&mut self, title: &str, origin: &Origin) -> Option<HitPolicy> {
        let lower = title.to_lowercase();
        let Some((_, stated)) = lower.split_once("hit policy") else {
            let rest = lower.strip_prefix("hit")?.strip_prefix([':', ' '])?;
            return rest.trim_start_matches([':', ' ']).parse().ok();
        };
        let policy = leading_policy(stated);
        if policy.is_none() && self.options.hit.is_none() {
            let message = format!("{} names no hit policy that is known", excerpt(title));
            let help = "write `Hit policy: first`, or give `--hit`";
            self.findings.push(ImportFinding::warning(origin.clone(), message).with_help(help));
        }
        policy
    }
}

/// The policy that the first two words name, or the first alone.
fn leading_policy(text: &str) -> Option<HitPolicy> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"+<>#".contains(c));
    match words.filter(|word| !matches!(*word, "" | "is")).take(2).collect::<Vec<_>>()[..] {
        // An article, and not DMN's letter for `any`.
        ["a", second] if second != "any" => None,
        [first, second] => [first, second].concat().parse().or_else(|_| first.parse()).ok(),
        [only] => only.parse().ok(),
        _ => None,
    }
}
