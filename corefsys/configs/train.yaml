# Every key, with its default and meaning, is in corefsys/training/config.py.
defaults:
  - schema
  - encoder: xlmr_base
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none
  - _self_

# The run keeps its own config and log in output_dir.
hydra:
  output_subdir: null
  run:
    dir: .
  job:
    chdir: false
