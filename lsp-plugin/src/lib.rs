//! Language servers, as a plugin process.
