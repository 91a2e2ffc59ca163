//! XML and JSON, in and out.
