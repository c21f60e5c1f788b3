//! Functions in a physical plan, which travel as their names.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use datafusion::common::{Result, exec_datafusion_err};
use datafusion::execution::{SessionStateDefaults, TaskContext};
use datafusion::logical_expr::ScalarUDF;
use datafusion::physical_plan::ExecutionPlan;
use datafusion_proto::physical_plan::{
    ComposedPhysicalExtensionCodec, PhysicalExtensionCodec, PhysicalProtoConverterExtension,
};

use crate::json::functions::Function;

/// DataFusion's and ours, which every process of a cluster has.
static SHARED: LazyLock<HashMap<String, Arc<ScalarUDF>>> = LazyLock::new(|| {
    let functions =
        SessionStateDefaults::default_scalar_functions().into_iter().chain(Function::all());
    functions.map(|function| (function.name().into(), function)).collect()
});

pub(crate) fn shared_function(name: &str) -> Option<Arc<ScalarUDF>> {
    SHARED.get(name).cloned()
}

pub(super) fn decode(name: &str) -> Result<Arc<ScalarUDF>> {
    shared_function(name).ok_or_else(|| exec_datafusion_err!("the cluster has no function {name}"))
}

/// A codec of nodes that also knows all of DataFusion's functions.
///
/// Upstream: an executor's default registry lacks those on arrays and maps.
#[derive(Debug)]
pub(super) struct WithFunctions(pub(super) ComposedPhysicalExtensionCodec);

impl PhysicalExtensionCodec for WithFunctions {
    fn try_decode_udf(&self, name: &str, _: &[u8]) -> Result<Arc<ScalarUDF>> {
        decode(name)
    }

    fn try_encode(
        &self,
        node: Arc<dyn ExecutionPlan>,
        bytes: &mut Vec<u8>,
        converter: &dyn PhysicalProtoConverterExtension,
    ) -> Result<()> {
        self.0.try_encode(node, bytes, converter)
    }

    fn try_decode(
        &self,
        bytes: &[u8],
        inputs: &[Arc<dyn ExecutionPlan>],
        context: &TaskContext,
        converter: &dyn PhysicalProtoConverterExtension,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        self.0.try_decode(bytes, inputs, &with_shared_functions(context), converter)
    }
}

/// Upstream: for the keys of a shuffle, Ballista asks only the context for a function, and not this codec.
fn with_shared_functions(context: &TaskContext) -> TaskContext {
    let mut functions = SHARED.clone();
    functions.extend(context.scalar_functions().clone());
    TaskContext::new(
        context.task_id(),
        context.session_id(),
        context.session_config().clone(),
        functions,
        context.higher_order_functions().clone(),
        context.aggregate_functions().clone(),
        context.window_functions().clone(),
        context.runtime_env(),
    )
}
