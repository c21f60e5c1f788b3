//! The types `JSON` and `MAP(key, value)` in SQL.

use std::sync::Arc;

use datafusion::arrow::datatypes::{Field, FieldRef};
use datafusion::common::{DFSchema, Result, plan_err};
use datafusion::execution::{SessionState, SessionStateBuilder};
use datafusion::logical_expr::Expr;
use datafusion::logical_expr::planner::TypePlanner;
use datafusion::logical_expr::sqlparser::ast::{self, DataType as SqlType};
use datafusion::prelude::SessionConfig;

use super::marks::json_field;

#[derive(Clone, Debug)]
pub(crate) struct JsonTypes {
    /// The program's own planner, which is asked first.
    pub(crate) programs: Option<Arc<dyn TypePlanner>>,
}

impl TypePlanner for JsonTypes {
    fn plan_type_field(&self, sql_type: &SqlType) -> Result<Option<FieldRef>> {
        if let Some(programs) = &self.programs
            && let Some(field) = programs.plan_type_field(sql_type)?
        {
            return Ok(Some(field));
        }
        Ok(Some(Arc::new(match sql_type {
            SqlType::JSON => json_field(""),
            SqlType::Map(key, value) => {
                // Upstream: `counts['a']` fails on keys that are string views.
                let config = SessionConfig::new()
                    .set_bool("datafusion.sql_parser.map_string_types_to_utf8view", false);
                let session = SessionStateBuilder::new().with_config(config);
                let planner = session.with_type_planner(Arc::new(self.clone())).build();
                let key = field_of(key, &planner)?.with_name("key").with_nullable(false);
                let value = field_of(value, &planner)?.with_name("value");
                Field::new_map("", "entries", key, value, false, true)
            }
            _ => return Ok(None),
        })))
    }
}

/// DataFusion has no public way to plan a type but as part of an expression.
fn field_of(sql_type: &SqlType, planner: &SessionState) -> Result<Field> {
    let null = ast::Expr::Cast {
        kind: ast::CastKind::Cast,
        expr: Box::new(ast::Expr::value(ast::Value::Null)),
        data_type: sql_type.clone(),
        array: false,
        format: None,
    };
    let null = ast::ExprWithAlias { expr: null, alias: None };
    match planner.create_logical_expr_from_sql_expr(null, &DFSchema::empty())? {
        Expr::Cast(cast) => Ok(cast.field.as_ref().clone()),
        _ => plan_err!("a MAP cannot hold {sql_type}"),
    }
}
