#!/usr/bin/env bash
# Trains the shared-task recipe on one node, in as many jobs as it takes:
#   scripts/setup.sh && .venv/bin/corefsys download && sbatch scripts/train.slurm [trainer arguments]
#SBATCH --job-name=corefsys
#SBATCH --nodes=1
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=16
#SBATCH --mem=96G
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

.venv/bin/torchrun --standalone --nproc-per-node=gpu -m corefsys.train \
  +experiment=crac26 output_dir=outputs/crac26 resume=true "$@" &
launcher=$!

# Five minutes before the limit, have the workers save. The signal goes to them and not to torchrun, which would
# kill them after 30 seconds.
out_of_time() {
  pkill -TERM -P "$launcher"
  wait "$launcher"
  scontrol requeue "$SLURM_JOB_ID"
}
trap out_of_time USR1
wait "$launcher"
