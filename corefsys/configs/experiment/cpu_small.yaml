# @package _global_
# MiniLM on a CPU.
defaults:
  - override /encoder: minilm

train:
  epochs: 8
  batch_size: 1
  masking: 0.1
