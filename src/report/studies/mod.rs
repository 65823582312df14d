//! Pages and charts of the studies.
