//! The relations between points and ranges.
//!
//! An open endpoint lies just beside its value: `(1..5]` starts just above 1. With that, a point
//! is a range from itself to itself, and each relation is a plain comparison of endpoints.

use std::cmp::Ordering;

use crate::syntax::Comparison;
use crate::{Machine, Range, Value};

#[derive(Clone, Copy)]
enum Endpoint<'a> {
    /// Below or above every value, as at the open side of `< 10`.
    Infinite(Ordering),
    /// A value, and on which side of it the endpoint lies.
    Beside(&'a Value, Ordering),
}

/// How the endpoints of the first argument compare with those of the second.
struct Relation {
    starts: Ordering,
    ends: Ordering,
    end_to_start: Ordering,
    start_to_end: Ordering,
    /// Whether each argument is a range.
    ranges: [bool; 2],
}

fn endpoints(value: &Value) -> Option<[Endpoint<'_>; 2]> {
    let Value::Range(range) = value else {
        return Some([Endpoint::Beside(value, Ordering::Equal); 2]);
    };
    let unbounded = match **range {
        Range::Comparison(Comparison::NotEqual, _) => return None,
        Range::Comparison(..) => true,
        Range::Interval { .. } => false,
    };
    let ends = [(range.start(), Ordering::Greater), (range.end(), Ordering::Less)];
    Some(ends.map(|((value, included), inward)| match value {
        Value::Null if unbounded => Endpoint::Infinite(inward.reverse()),
        _ => Endpoint::Beside(value, if included { Ordering::Equal } else { inward }),
    }))
}

fn order(left: Endpoint, right: Endpoint) -> Option<Ordering> {
    Some(match (left, right) {
        (Endpoint::Infinite(left), Endpoint::Infinite(right)) => left.cmp(&right),
        (Endpoint::Infinite(side), _) => side,
        (_, Endpoint::Infinite(side)) => side.reverse(),
        (Endpoint::Beside(left, left_side), Endpoint::Beside(right, right_side)) => {
            left.order(right)?.then(left_side.cmp(&right_side))
        }
    })
}

fn relate(first: &Value, second: &Value) -> Option<Relation> {
    let ([start, end], [other_start, other_end]) = (endpoints(first)?, endpoints(second)?);
    Some(Relation {
        starts: order(start, other_start)?,
        ends: order(end, other_end)?,
        end_to_start: order(end, other_start)?,
        start_to_end: order(start, other_end)?,
        ranges: [first, second].map(|value| matches!(value, Value::Range(_))),
    })
}

/// Defines a relation, and its converse if that has a name. The pattern says which arguments must
/// be ranges.
macro_rules! relations {
    ($($name:ident $(/ $converse:ident)?: $ranges:pat => $holds:expr;)*) => {$(
        pub fn $name(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
            let holds: fn(&Relation) -> bool = $holds;
            let relation = relate(arguments[0].single(), arguments[1].single())?;
            matches!(relation.ranges, $ranges).then(|| holds(&relation).into())
        }

        $(pub fn $converse(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
            $name(machine, &[arguments[1].clone(), arguments[0].clone()])
        })?
    )*};
}

relations! {
    before / after: [_, _] => |it| it.end_to_start.is_lt();
    meets / met_by: [true, true] => |it| it.end_to_start.is_eq();
    overlaps: [true, true] => |it| it.end_to_start.is_ge() && it.start_to_end.is_le();
    overlaps_before / overlaps_after: [true, true] =>
        |it| it.starts.is_lt() && it.end_to_start.is_ge() && it.ends.is_le();
    finishes / finished_by: [_, true] => |it| it.ends.is_eq() && it.starts.is_ge();
    during / includes: [_, true] => |it| it.starts.is_ge() && it.ends.is_le();
    starts / started_by: [_, true] => |it| it.starts.is_eq() && it.ends.is_le();
    coincides: [true, true] | [false, false] => |it| it.starts.is_eq() && it.ends.is_eq();
}
