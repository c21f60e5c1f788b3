//! A job's plan as bytes.

use std::sync::Arc;

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::Schema;
use datafusion::common::{Result, ScalarValue, not_impl_err};
use datafusion::execution::TaskContext;
use datafusion::logical_expr::ColumnarValue;
use datafusion::physical_expr::PhysicalExpr;
use datafusion::physical_expr::expressions::{Literal, TryCastExpr, lit};
use datafusion::physical_expr::scalar_subquery::ScalarSubqueryExpr;
use datafusion::physical_plan::ExecutionPlanProperties;
use datafusion_proto::bytes::{
    physical_plan_from_bytes_with_extension_codec, physical_plan_to_bytes_with_proto_converter,
};
use datafusion_proto::physical_plan::to_proto::serialize_physical_expr_with_converter;
use datafusion_proto::physical_plan::{
    PhysicalExtensionCodec, PhysicalPlanDecodeContext, PhysicalPlanNodeExt,
    PhysicalProtoConverterExtension,
};
use datafusion_proto::protobuf::{self, PhysicalExprNode, PhysicalPlanNode};

use super::Plan;

/// For a plan whose scalar subqueries have run.
pub(crate) fn encode(plan: &Plan, codec: &dyn PhysicalExtensionCodec) -> Result<Vec<u8>> {
    Ok(physical_plan_to_bytes_with_proto_converter(plan.clone(), codec, &Converter::Values)?.into())
}

/// Whether it comes out of its bytes in the same shape. One that is nested too deeply does not, nor
/// a filter with a limit of over 32 bits.
pub(super) fn survives(
    plan: &Plan,
    codec: &dyn PhysicalExtensionCodec,
    task: &TaskContext,
) -> bool {
    physical_plan_to_bytes_with_proto_converter(plan.clone(), codec, &Converter::Samples)
        .and_then(|bytes| physical_plan_from_bytes_with_extension_codec(&bytes, task, codec))
        .is_ok_and(|decoded| has_same_shape(plan, &decoded))
}

fn has_same_shape(sent: &Plan, got: &Plan) -> bool {
    let types = |plan: &Plan| {
        plan.schema().fields().iter().map(|it| it.data_type().clone()).collect::<Vec<_>>()
    };
    let (sent_children, got_children) = (sent.children(), got.children());
    types(sent) == types(got)
        && sent.fetch() == got.fetch()
        && sent.output_partitioning().partition_count()
            == got.output_partitioning().partition_count()
        && sent_children.len() == got_children.len()
        && sent_children.into_iter().zip(got_children).all(|(sent, got)| has_same_shape(sent, got))
}

/// Says what a scalar subquery is sent as. It is run first, as a job of its own.
enum Converter {
    Values,
    /// While the query is planned, any value of its type stands in.
    Samples,
}

impl Converter {
    fn constant_for(&self, subquery: &ScalarSubqueryExpr) -> Result<Arc<dyn PhysicalExpr>> {
        let nothing = RecordBatch::new_empty(Arc::new(Schema::empty()));
        let field = subquery.return_field(nothing.schema_ref())?;
        let value = match self {
            Self::Samples => ScalarValue::new_default(field.data_type())?,
            Self::Values => match subquery.evaluate(&nothing)? {
                ColumnarValue::Scalar(value) => value,
                ColumnarValue::Array(values) => ScalarValue::try_from_array(&values, 0)?,
            },
        };
        // The cast changes no value, but keeps the column nullable, as the nodes above have it.
        Ok(match field.is_nullable() {
            true => Arc::new(TryCastExpr::new(lit(value), field.data_type().clone())),
            false => lit(value),
        })
    }
}

impl PhysicalProtoConverterExtension for Converter {
    fn physical_expr_to_proto(
        &self,
        expr: &Arc<dyn PhysicalExpr>,
        codec: &dyn PhysicalExtensionCodec,
    ) -> Result<PhysicalExprNode> {
        if let Some(subquery) = expr.downcast_ref::<ScalarSubqueryExpr>() {
            return self.physical_expr_to_proto(&self.constant_for(subquery)?, codec);
        }
        if let Some(value) = expr.downcast_ref::<Literal>().map(Literal::value)
            && ScalarValue::try_from(&protobuf::ScalarValue::try_from(value)?)? != *value
        {
            return not_impl_err!(
                "a value of type {} cannot be sent to a cluster",
                value.data_type()
            );
        }
        serialize_physical_expr_with_converter(expr, codec, self)
    }

    fn execution_plan_to_proto(
        &self,
        plan: &Plan,
        codec: &dyn PhysicalExtensionCodec,
    ) -> Result<PhysicalPlanNode> {
        PhysicalPlanNode::try_from_physical_plan_with_converter(plan.clone(), codec, self)
    }

    fn proto_to_execution_plan(
        &self,
        node: &PhysicalPlanNode,
        context: &PhysicalPlanDecodeContext<'_>,
    ) -> Result<Plan> {
        self.default_proto_to_execution_plan(node, context)
    }

    fn proto_to_physical_expr(
        &self,
        node: &PhysicalExprNode,
        input: &Schema,
        context: &PhysicalPlanDecodeContext<'_>,
    ) -> Result<Arc<dyn PhysicalExpr>> {
        self.default_proto_to_physical_expr(node, input, context)
    }
}
