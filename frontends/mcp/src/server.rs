//! The protocol's side: lists the tools, and runs one at a time.

use std::sync::Arc;

use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, Implementation, ListToolsResult,
    PaginatedRequestParams, ServerCapabilities, ServerConfig,
};
use rmcp::service::RequestContext;
use rmcp::{ErrorData, RoleServer, ServerHandler};
use ropewalk_client::Folders;
use tokio::sync::Mutex;

use crate::tools::TOOLS;
use crate::workspace::Link;
use crate::{Connect, reply};

/// For a client that gives no name. An empty one would be taken for the user's.
const DEFAULT_AUTHOR: &str = "agent";

#[derive(Clone)]
pub(crate) struct Server {
    author: Option<String>,
    instructions: String,
    /// Calls get it in the order in which they asked.
    link: Arc<Mutex<Link>>,
}

impl Server {
    pub(crate) fn new(folders: Folders, author: Option<String>, connect: Connect) -> Self {
        let roots: Vec<_> = folders.roots().map(|root| root.to_string_lossy()).collect();
        let instructions = format!(
            "These tools work on the text in the user's editor, which may be newer than the files on the disk. People \
             can type while you edit, and they review your edits afterwards. Paths must lie within {}, and a relative \
             one counts from the first of those. Lines and columns count from 1.",
            roots.join(", ")
        );
        Self { author, instructions, link: Arc::new(Mutex::new(Link::new(folders, connect))) }
    }

    /// Waits for the calls that have begun, so that no patch is left half applied.
    pub(crate) async fn finish(&self) {
        drop(self.link.lock().await);
    }
}

impl ServerHandler for Server {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new("ropewalk", env!("CARGO_PKG_VERSION")))
            .with_instructions(&self.instructions)
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(TOOLS.iter().map(|tool| (tool.describe)()).collect()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let Some(tool) = TOOLS.iter().find(|tool| tool.name == request.name) else {
            return Err(ErrorData::invalid_params(format!("there is no tool `{:.100}`", request.name), None));
        };
        let author = self.author.clone().or_else(|| Some(context.client_info()?.name));
        let author = author.filter(|name| !name.is_empty()).unwrap_or(DEFAULT_AUTHOR.into());
        let arguments = request.arguments.unwrap_or_default();
        let mut link = self.link.clone().lock_owned().await;
        let call = move || link.with_workspace(&author, |workspace| (tool.call)(workspace, arguments));
        let outcome = tokio::task::spawn_blocking(call).await;
        let result = match outcome.map_err(|fault| ErrorData::internal_error(fault.to_string(), None))? {
            Ok(text) => CallToolResult::success(vec![ContentBlock::text(reply::bounded(text))]),
            Err(error) => CallToolResult::error(vec![ContentBlock::text(reply::of_error(error))]),
        };
        Ok(result.into())
    }
}
