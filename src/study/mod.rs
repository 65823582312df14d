//! The paper's studies: generator, batches, regression and sensitivity.
