#!/usr/bin/env bash
# Trains on the demo corpus, predicts its dev file, scores it and shows what was found. Arguments go to the trainer.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/setup.sh"
export PATH="$root/.venv/bin:$PATH"

out="outputs/demo-$(date +%Y%m%d-%H%M%S)"
for argument in "$@"; do
  case $argument in output_dir=*) out=${argument#output_dir=} ;; esac
done
dev="$root/corefsys/data/demo/demo-corefud-dev.conllu"

python -m corefsys.train +dataset=demo encoder=minilm "output_dir=$out" "$@"
corefsys predict "$out/best" "$dev" --zeros predict -o "$out/dev.conllu"
corefsys score "$dev" "$out/dev.conllu"
python - "$out/dev.conllu" <<'PYTHON'
import sys

import corefsys

print("\nSome of the entities found (Ø is a zero):")
for document in corefsys.read(sys.argv[1]):
    for entity in sorted(document.entities, key=lambda entity: -len(entity.mentions))[:2]:
        print(f"  {document.id}:", " | ".join(mention.text or "Ø" for mention in entity.mentions))
PYTHON
corefsys view "$out/dev.conllu" --key "$dev" -o "$out/dev.html"
