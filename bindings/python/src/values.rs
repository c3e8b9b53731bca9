//! Python's values and TL's.

use pyo3::{
    intern,
    prelude::*,
    sync::PyOnceLock,
    types::{
        PyBool, PyDict, PyFloat, PyFrozenSet, PyInt, PyList, PyMapping, PySet, PyString, PyTuple,
        PyType,
    },
};
use tl_program::{Date, DateTime, Time, Value};
use tl_workspace::call::Given;

/// The stable ABI has no access to these types' fields, so they are used as Python code would.
struct Classes {
    decimal: Py<PyType>,
    date: Py<PyType>,
    time: Py<PyType>,
    datetime: Py<PyType>,
    /// `_values.plain`
    plain: Py<PyAny>,
    /// `_values.from_json`
    from_json: Py<PyAny>,
}

fn classes(py: Python<'_>) -> PyResult<&Classes> {
    static CLASSES: PyOnceLock<Classes> = PyOnceLock::new();
    let find = |module: &str, name: &str| py.import(module)?.getattr(name);
    let class = |module, name| PyResult::Ok(find(module, name)?.cast_into::<PyType>()?.unbind());
    CLASSES.get_or_try_init(py, || {
        Ok(Classes {
            decimal: class("decimal", "Decimal")?,
            date: class("datetime", "date")?,
            time: class("datetime", "time")?,
            datetime: class("datetime", "datetime")?,
            plain: find("tl_tables._values", "plain")?.unbind(),
            from_json: find("tl_tables._values", "from_json")?.unbind(),
        })
    })
}

#[inline]
pub fn given(object: &Bound<'_, PyAny>) -> PyResult<Given> {
    Reader { enclosing: Vec::new() }.read(object)
}

struct Reader {
    /// The addresses of the lists and records that are being read.
    enclosing: Vec<usize>,
}

impl Reader {
    fn read(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Given> {
        Ok(if let Ok(flag) = object.cast::<PyBool>() {
            Given::Scalar(Value::Bool(flag.is_true()))
        } else if object.is_instance_of::<PyInt>() {
            match object.extract() {
                Ok(number) => Given::Scalar(Value::Int(number)),
                Err(_) => match object.extract::<i128>() {
                    Ok(number) => Given::number(&number.to_string()),
                    Err(_) => Given::Unusable("a number that no decimal can hold".into()),
                },
            }
        } else if let Ok(text) = object.cast::<PyString>() {
            match text.to_str() {
                Ok(text) => Given::Scalar(Value::Text(text.into())),
                Err(_) => Given::Unusable("a text with half of a surrogate pair".into()),
            }
        } else if object.is_none() {
            Given::NULL
        } else if let Ok(number) = object.cast::<PyFloat>() {
            Given::float(number.value())
        } else {
            self.read_rare(object)?
        })
    }

    fn read_rare(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Given> {
        let (py, classes) = (object.py(), classes(object.py())?);
        if object.is_instance(classes.decimal.bind(py))? {
            return Ok(Given::number(object.str()?.to_str()?));
        }
        // A subclass, such as pandas' `Timestamp`, is made plain below.
        if object.is_exact_instance(classes.datetime.bind(py)) {
            let date = date(object)?;
            return whole_seconds(object, |time| {
                Some(Value::DateTime(DateTime { date: date?, time }))
            });
        } else if object.is_exact_instance(classes.date.bind(py)) {
            return Ok(Given::Scalar(date(object)?.map_or(Value::Null, Value::Date)));
        } else if object.is_exact_instance(classes.time.bind(py)) {
            return whole_seconds(object, |time| Some(Value::Time(time)));
        }
        let address = object.as_ptr().addr();
        if self.enclosing.contains(&address) {
            return Ok(Given::Unusable("a value that holds itself".into()));
        } else if self.enclosing.len() == Given::DEEPEST {
            return Ok(Given::too_deep());
        }
        self.enclosing.push(address);
        let given = self.read_compound(object);
        self.enclosing.pop();
        given
    }

    fn read_compound(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Given> {
        if object.is_instance_of::<PyList>()
            || object.is_exact_instance_of::<PyTuple>()
            || object.is_instance_of::<PySet>()
            || object.is_instance_of::<PyFrozenSet>()
        {
            let items = object.try_iter()?.map(|item| self.read(&item?));
            return items.collect::<PyResult<_>>().map(Given::List);
        }
        if let Ok(mapping) = object.cast::<PyMapping>() {
            let mut fields = Vec::new();
            for item in mapping.items()? {
                let (name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
                let Ok(name) = name.extract() else {
                    return Ok(Given::Unusable("a mapping with a key that is no text".into()));
                };
                fields.push((name, self.read(&value)?));
            }
            return Ok(Given::Fields(fields));
        }
        match plain(object)? {
            plain if plain.is(object) => {
                Ok(Given::Unusable(format!("of the type `{}`", object.get_type().name()?)))
            }
            plain => self.read(&plain),
        }
    }
}

/// A dataclass as a dict, a NumPy number as Python's, and so on; or else the object itself.
pub fn plain<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    classes(object.py())?.plain.bind(object.py()).call1((object,))
}

fn date(object: &Bound<'_, PyAny>) -> PyResult<Option<Date>> {
    let day: i64 = object.call_method0(intern!(object.py(), "toordinal"))?.extract()?;
    Ok(Date::from_days(Date::MIN.days() + day - 1))
}

fn whole_seconds(
    object: &Bound<'_, PyAny>,
    value_at: impl FnOnce(Time) -> Option<Value>,
) -> PyResult<Given> {
    let py = object.py();
    let part = |name: &Bound<'_, PyString>| object.getattr(name)?.extract::<i64>();
    let flaw = if !object.getattr(intern!(py, "tzinfo"))?.is_none() {
        "has a time zone"
    } else if part(intern!(py, "microsecond"))? != 0 {
        "has a fraction of a second"
    } else {
        let (hour, minute) = (part(intern!(py, "hour"))?, part(intern!(py, "minute"))?);
        let time = Time::new(hour, minute, part(intern!(py, "second"))?);
        match time.and_then(value_at) {
            Some(value) => return Ok(Given::Scalar(value)),
            None => "is out of range",
        }
    };
    Ok(Given::Unusable(format!("{object}, which {flaw}")))
}

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    let each = |values: &[Value]| -> PyResult<Vec<_>> {
        values.iter().map(|value| to_python(py, value)).collect()
    };
    Ok(match value {
        Value::Null => py.None().into_bound(py),
        Value::Bool(flag) => PyBool::new(py, *flag).to_owned().into_any(),
        Value::Int(number) => PyInt::new(py, *number).into_any(),
        Value::Text(text) => PyString::new(py, text).into_any(),
        Value::Char(c) => PyString::new(py, c.encode_utf8(&mut [0; 4])).into_any(),
        Value::Decimal(number) => classes(py)?.decimal.bind(py).call1((number.to_string(),))?,
        Value::Date(date) => {
            classes(py)?.date.bind(py).call1((date.year(), date.month(), date.day()))?
        }
        Value::Time(time) => {
            classes(py)?.time.bind(py).call1((time.hour(), time.minute(), time.second()))?
        }
        Value::DateTime(DateTime { date, time }) => {
            let (year, month, day) = (date.year(), date.month(), date.day());
            let parts = (year, month, day, time.hour(), time.minute(), time.second());
            classes(py)?.datetime.bind(py).call1(parts)?
        }
        Value::Set(elements) => PyList::new(py, each(elements)?)?.into_any(),
        Value::Tuple(parts) => match parts.record_names() {
            None => PyTuple::new(py, each(parts)?)?.into_any(),
            Some(names) => {
                let dict = PyDict::new(py);
                names
                    .iter()
                    .zip(each(parts)?)
                    .try_for_each(|(name, it)| dict.set_item(name, it))?;
                dict.into_any()
            }
        },
        Value::Any(any) => classes(py)?.from_json.bind(py).call1((any.json(),))?,
    })
}
