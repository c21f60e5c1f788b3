//! `read_json(location [, selector] [, 'option=value']...)`.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use datafusion::catalog::{TableFunctionArgs, TableFunctionImpl, TableProvider};
use datafusion::common::{Result, plan_datafusion_err, plan_err};
use datafusion::datasource::{ViewTable, provider_as_source};
use datafusion::logical_expr::{Expr, LogicalPlanBuilder};

use crate::blocking::wait_for;
use crate::location::Location;
use crate::options::TableOptions;
use crate::pipe::Pipes;
use crate::table::JsonTable;

const USAGE: &str = "read_json takes strings: a location, then any selector, then any options, as in \
    read_json('logs/', '$.rows[*]', 'bad_rows=skip')";

#[derive(Debug)]
pub(crate) struct ReadJson(pub(crate) Arc<Pipes>);

impl TableFunctionImpl for ReadJson {
    fn call_with_args(&self, call: TableFunctionArgs) -> Result<Arc<dyn TableProvider>> {
        let mut arguments = call.exprs().iter().map(|argument| {
            let text = Expr::as_literal(argument).and_then(|literal| literal.try_as_str()?);
            text.ok_or_else(|| plan_datafusion_err!("{USAGE}"))
        });
        let Some(location) = arguments.next().transpose()? else { return plan_err!("{USAGE}") };
        let mut given = BTreeMap::new();
        for argument in arguments {
            let argument = argument?;
            let is_selector = argument.starts_with(['$', '/']);
            let (name, value) = match argument.split_once('=').filter(|_| !is_selector) {
                Some((name, value)) => (name.trim().to_lowercase(), value.trim()),
                None => ("selector".into(), argument),
            };
            if given.insert(name.clone(), value.to_owned()).is_some() {
                return plan_err!("the option {name:?} is given twice; {USAGE}");
            }
        }
        let (location, options) =
            (Location::parse(location, &self.0)?, TableOptions::parse(given)?);
        let table = JsonTable::inferred(location, options, call.session().runtime_env());
        under_own_name(wait_for(table)?)
    }
}

/// DataFusion gives all calls of a function one name, and takes scans with the same name and columns
/// for the same. Two subqueries over different files would then get one answer.
fn under_own_name(table: JsonTable) -> Result<Arc<dyn TableProvider>> {
    static CALL_COUNT: AtomicU64 = AtomicU64::new(0);
    let name = format!("read_json_{}", CALL_COUNT.fetch_add(1, Ordering::Relaxed));
    let scan = LogicalPlanBuilder::scan(name, provider_as_source(Arc::new(table)), None)?;
    Ok(Arc::new(ViewTable::new(scan.build()?, None)))
}
