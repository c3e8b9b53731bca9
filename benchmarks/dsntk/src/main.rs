//! `dsntk-driver MODEL DECISION RECORDS` prints the decision's value for each line of JSON, and
//! then on standard error the seconds that the evaluations alone took.

use std::{
    env,
    error::Error,
    fs,
    io::{self, BufWriter, Write},
    time::Instant,
};

use dsntk_common::Jsonify;
use dsntk_feel::{context::FeelContext, values::Value};
use dsntk_model::{DmnElement, NamedElement};
use dsntk_model_evaluator::ModelEvaluator;
use serde_json::Value as Json;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let args: Vec<_> = env::args().skip(1).collect();
    let [model, decision, records] = &args[..] else {
        return Err("usage: dsntk-driver MODEL DECISION RECORDS".into());
    };
    let model = dsntk_model::parse(&fs::read_to_string(model)?).map_err(|it| it.to_string())?;
    let (namespace, name) = (model.namespace().to_owned(), model.name().to_owned());
    let evaluator = ModelEvaluator::new(&[model]).map_err(|error| error.to_string())?;
    let records = fs::read_to_string(records)?;
    let records = records.lines().map(|line| context(&serde_json::from_str(line)?));
    let records = records.collect::<Outcome<Vec<_>>>()?;

    let started = Instant::now();
    let evaluate = |record| evaluator.evaluate_invocable(&namespace, &name, decision, record);
    let results = Vec::from_iter(records.iter().map(evaluate));
    eprintln!("{}", started.elapsed().as_secs_f64());

    let mut out = BufWriter::new(io::stdout().lock());
    for result in results {
        writeln!(out, "{}", result.jsonify())?;
    }
    Ok(out.flush()?)
}

fn context(fields: &serde_json::Map<String, Json>) -> Outcome<FeelContext> {
    let mut context = FeelContext::default();
    for (key, field) in fields {
        context.set_entry(&key.as_str().into(), value(field)?);
    }
    Ok(context)
}

fn value(json: &Json) -> Outcome<Value> {
    Ok(match json {
        Json::Null => Value::Null(None),
        Json::Bool(flag) => Value::Boolean(*flag),
        Json::Number(number) => {
            Value::Number(number.to_string().parse().map_err(|_| format!("bad number {number}"))?)
        }
        Json::String(text) => Value::String(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(value).collect::<Outcome<_>>()?),
        Json::Object(fields) => Value::Context(context(fields)?),
    })
}
