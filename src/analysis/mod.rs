//! What a page costs, and what it could.
