//! The writer of a `COPY` in a physical plan.

use std::sync::Arc;

use datafusion::arrow::datatypes::Schema;
use datafusion::common::{Result, not_impl_err};
use datafusion::execution::TaskContext;
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::path::Path;
use datafusion::physical_plan::ExecutionPlan;
use datafusion_proto::physical_plan::{PhysicalExtensionCodec, PhysicalProtoConverterExtension};
use datafusion_proto::protobuf;
use prost::Message;

use super::damaged;
use crate::cluster::Recipe;
use crate::write::{Staging, WriteExec, Writer};

#[derive(Message)]
struct WriteMessage {
    #[prost(message, required, tag = "1")]
    recipe: Recipe,
    #[prost(message, required, tag = "2")]
    schema: protobuf::Schema,
    #[prost(string, tag = "3")]
    store_url: String,
    #[prost(string, tag = "4")]
    staging_folder: String,
}

#[derive(Debug)]
pub(super) struct WriteCodec;

impl PhysicalExtensionCodec for WriteCodec {
    fn try_encode(
        &self,
        node: Arc<dyn ExecutionPlan>,
        bytes: &mut Vec<u8>,
        _: &dyn PhysicalProtoConverterExtension,
    ) -> Result<()> {
        let Some(WriteExec { writer: Writer::Recipe { recipe, schema }, staging, .. }) =
            node.downcast_ref()
        else {
            return not_impl_err!("{} cannot be sent to a cluster", node.name());
        };
        let message = WriteMessage {
            recipe: recipe.clone(),
            schema: schema.as_ref().try_into()?,
            store_url: staging.store_url.to_string(),
            staging_folder: staging.folder.to_string(),
        };
        bytes.extend(message.encode_to_vec());
        Ok(())
    }

    fn try_decode(
        &self,
        bytes: &[u8],
        inputs: &[Arc<dyn ExecutionPlan>],
        _: &TaskContext,
        _: &dyn PhysicalProtoConverterExtension,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        let message = WriteMessage::decode(bytes).map_err(damaged)?;
        let [input] = inputs else { return Err(damaged("a writer has one input")) };
        let schema = Arc::new(Schema::try_from(&message.schema)?);
        let staging = Staging {
            store_url: ObjectStoreUrl::parse(message.store_url)?,
            folder: Path::parse(message.staging_folder)?,
        };
        let writer = Writer::Recipe { recipe: message.recipe, schema };
        Ok(Arc::new(WriteExec::new(input.clone(), writer, staging)))
    }
}
