# @package _global_
# The tiny corpus that ships in the package, with settings that finish in minutes on a CPU.
dataset:
  name: demo

train:
  epochs: 20
  batch_size: 2
  eval_steps: 60
