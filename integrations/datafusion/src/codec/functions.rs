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

/// One of DataFusion's or of ours, which every process of a cluster has.
pub(crate) fn shared_function(name: &str) -> Option<Arc<ScalarUDF>> {
    static BY_NAME: LazyLock<HashMap<String, Arc<ScalarUDF>>> = LazyLock::new(|| {
        let functions =
            SessionStateDefaults::default_scalar_functions().into_iter().chain(Function::all());
        functions.map(|function| (function.name().into(), function)).collect()
    });
    BY_NAME.get(name).cloned()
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
        self.0.try_decode(bytes, inputs, context, converter)
    }
}
