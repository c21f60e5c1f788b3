//! Checks a statement for what its plan would no longer show, or would show to everyone.

use datafusion::common::{Result, plan_err};
use datafusion::sql::parser::Statement;
use datafusion::sql::sqlparser::ast;
use jsonrill_datafusion::__private::refuse_secrets;

use crate::file_tables::as_the_system_means;

/// It also gives the location of any table the meaning that one of JSON has.
pub fn checked(mut statement: Statement) -> Result<Statement> {
    match &mut statement {
        Statement::Explain(explain) => *explain.statement = checked(*explain.statement.clone())?,
        Statement::CopyTo(copy) => {
            refuse_secrets(&copy.target)?;
            if copy.target.starts_with("http://") || copy.target.starts_with("https://") {
                return plan_err!("COPY writes to a path or to s3://, and not to a web server");
            }
        }
        Statement::CreateExternalTable(table) => {
            for location in &mut table.locations {
                refuse_secrets(location)?;
                if table.file_type != "JSONRILL" {
                    *location = as_the_system_means(location)?;
                }
            }
        }
        Statement::Statement(statement) => refuse_lost_json(statement)?,
        _ => {}
    }
    Ok(statement)
}

/// Upstream: `CREATE TABLE t (v JSON) AS …` keeps only the type behind JSON, which is text.
fn refuse_lost_json(statement: &ast::Statement) -> Result<()> {
    let ast::Statement::CreateTable(table) = statement else { return Ok(()) };
    match table.columns.iter().find(|it| it.data_type.to_string().contains("JSON")) {
        Some(column) if table.query.is_some() => {
            let name = &column.name;
            plan_err!(
                "`{name}` cannot be declared as JSON before AS; leave the columns out, and write CAST({name} AS JSON) in the query"
            )
        }
        _ => Ok(()),
    }
}
