//! The browser editor and its WebSocket host.
