# @package _global_
# MiniLM on a CPU.
defaults:
  - override /encoder: minilm

train:
  epochs: 12
  batch_size: 1
  chunk: 1024
