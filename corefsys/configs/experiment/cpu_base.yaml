# @package _global_
# XLM-R base on a CPU.
defaults:
  - override /encoder: xlmr_base

train:
  epochs: 5
  batch_size: 1
