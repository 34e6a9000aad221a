# @package _global_
# XLM-R base on a CPU.
defaults:
  - override /encoder: xlmr_base

model:
  antecedents: 32

train:
  epochs: 4
  batch_size: 1
