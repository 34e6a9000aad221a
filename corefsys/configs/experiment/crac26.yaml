# @package _global_
# One model on all corpora of CRAC 2026, for one or more GPUs with 40 GB. A +dataset= beside it replaces its corpora.
defaults:
  - override /encoder: xlmr_large

default_dataset: crac26

model:
  window: 512
  context: 64
  size: 768
  pair_size: 512

train:
  epochs: 20
  batch_size: 4
  accumulation: 2
  chunk: 1536
  learning_rate: 5.0e-4
  select: head
