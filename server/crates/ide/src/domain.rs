//! Values to offer for a variable.

use tl_program::{
    Type, Value,
    ir::{Comparison, Domain, Test},
};

/// All values of a domain that is a list of constants and short ranges of ints.
pub(crate) fn choices(domain: &Domain) -> Option<Vec<Value>> {
    let Domain::Test(test) = domain else { return None };
    let mut values = Vec::new();
    list(test, &mut values)?;
    values.retain(|value| *value != Value::Null);
    Some(values)
}

fn list(test: &Test, values: &mut Vec<Value>) -> Option<()> {
    const SHORT: u64 = 12;
    match test {
        Test::Compare(Comparison::Equal, value) => values.push(value.constant()?.clone()),
        Test::AnyOf(tests) => tests.iter().try_for_each(|test| list(test, values))?,
        Test::In(set) => match set.constant()? {
            Value::Set(elements) => values.extend(elements.iter().cloned()),
            Value::Text(text) => values.extend(text.chars().map(Value::Char)),
            _ => return None,
        },
        Test::Range(bounds) => match bounds.each_ref().map(|bound| bound.value.constant()) {
            [Some(&Value::Int(low)), Some(&Value::Int(high))] if low.abs_diff(high) <= SHORT => {
                values.extend(
                    (low..=high).map(Value::Int).filter(|it| test.accepts(it) == Some(true)),
                );
            }
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}

/// A value of the type that lies in the domain, if one is near zero or near a constant there.
pub(crate) fn example(ty: &Type, domain: Option<&Domain>) -> Option<Value> {
    let plain = match (ty.required(), domain) {
        (Type::Char, _) => Value::Char('A'),
        (Type::Tuple(types), _) => {
            let domain_of = |index: usize| match domain {
                Some(Domain::Components(domains)) => domains.get(index)?.as_deref(),
                _ => None,
            };
            let parts = types.iter().enumerate().map(|(index, ty)| example(ty, domain_of(index)));
            Value::Tuple(types.with_parts(parts.collect::<Option<Vec<_>>>()?))
        }
        (ty, _) => ty.zero(),
    };
    match domain {
        Some(domain) => domain.member(ty.required(), plain),
        None => Some(plain),
    }
}
