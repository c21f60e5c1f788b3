//! Tells from a statement's text whether it asks for whole rows, which its plan no longer shows.

use std::ops::ControlFlow;

use datafusion::sql::parser::{CopyToSource, Statement};
use datafusion::sql::sqlparser::ast::{self, Select, SelectItem, Visit, Visitor};
use jsonrill_datafusion::__private::RowUse;

/// Follows the statements of one session.
pub struct Wildcards {
    /// Of all views and prepared statements, which any later statement may use.
    stored: RowUse,
}

impl Wildcards {
    pub fn new() -> Self {
        Self { stored: RowUse::Names }
    }

    pub fn row_use(&mut self, statement: &Statement) -> RowUse {
        let mut found = Widest(self.stored);
        match statement {
            Statement::Explain(explain) => return self.row_use(&explain.statement),
            Statement::CopyTo(copy) => match &copy.source {
                CopyToSource::Query(query) => _ = query.visit(&mut found),
                CopyToSource::Relation(_) => found.add(RowUse::Unknown),
            },
            Statement::Statement(statement) => {
                let _ = statement.visit(&mut found);
                if let ast::Statement::CreateView(_) | ast::Statement::Prepare { .. } = **statement
                {
                    self.stored = found.0;
                }
            }
            _ => {}
        }
        found.0
    }
}

struct Widest(RowUse);

impl Widest {
    fn add(&mut self, other: RowUse) {
        self.0 = self.0.max(other);
    }
}

impl Visitor for Widest {
    type Break = ();

    fn pre_visit_select(&mut self, select: &Select) -> ControlFlow<()> {
        // As in a bare `FROM t`.
        if select.projection.is_empty() {
            self.add(RowUse::Unknown);
        }
        for item in &select.projection {
            if let SelectItem::Wildcard(options) | SelectItem::QualifiedWildcard(_, options) = item
            {
                let has_exceptions = options.opt_except.is_some()
                    || options.opt_exclude.is_some()
                    || options.opt_replace.is_some();
                self.add(if has_exceptions { RowUse::AllBut } else { RowUse::Unknown });
            }
        }
        ControlFlow::Continue(())
    }
}
