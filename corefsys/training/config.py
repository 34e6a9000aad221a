"""The schema and defaults of ``python -m corefsys.train``. The defaults suit one GPU with 16 GB."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from hydra.core.config_store import ConfigStore

from corefsys.data.corpora import CORPORA
from corefsys.data.errors import UsageError
from corefsys.data.releases import SHARED_TASKS
from corefsys.model.config import LossWeights, ModelConfig

MATCHES = ("partial", "head", "exact")


@dataclass
class DatasetConfig:
    name: str = "none"
    corpora: list[str] = field(default_factory=list)
    """Ids of CorefUD corpora, such as cs_pdt, to find under data_dir."""
    release: str | None = None
    """By default the latest one under data_dir, or else the latest one is downloaded."""
    train: Any = None
    """A path or a list of paths, used beside the corpora."""
    dev: Any = None
    encoding: str | None = None
    """Of files that are not UTF-8."""


@dataclass
class EncoderConfig:
    name: str = "FacebookAI/xlm-roberta-base"
    """A hub id or a folder."""
    learning_rate: float = 1e-4
    layer_decay: float = 0.95
    """Each layer learns at this share of the rate of the one above."""
    freeze_embeddings: bool = True


@dataclass
class TrainConfig:
    epochs: int = 15
    max_steps: int | None = None
    """Takes the place of epochs."""
    batch_size: int = 8
    """Chunks in one forward pass of one process."""
    accumulation: int = 1
    """Forward passes in a step."""
    chunk: int = 768
    """Mean subwords in a chunk: the stretch of a document within which links are learnt."""
    learning_rate: float = 1e-3
    """Of everything above the encoder."""
    weight_decay: float = 0.01
    warmup: float = 0.06
    """The share of the steps over which the rates rise. They then fall to 0 in a line."""
    clip: float = 1.0
    optimizer: str = "adamw"
    """adamw, or adafactor, which needs far less memory."""
    precision: str = "auto"
    """auto, fp32, bf16 or fp16."""
    gradient_checkpointing: bool = False
    sampling_power: float = 0.5
    """Corpora are drawn in proportion to their size to this power."""
    corpus_dropout: float = 0.2
    """The share of chunks whose corpus the model is not told."""
    masking: float = 0.0
    """The share of subwords that training hides from the encoder."""
    eval_steps: int | None = None
    """Steps between evaluations; by default one follows each pass."""
    save_steps: int | None = 1000
    """Steps between checkpoints. Each evaluation also makes one."""
    log_steps: int = 20
    select: str = "partial"
    """The match under which the best dev score picks best/: partial, head or exact."""


@dataclass
class DownloadConfig:
    enabled: bool = True
    url: str | None = None
    """An address or a local zip, in place of the release's own address."""
    sha256: str | None = None


@dataclass
class WandbConfig:
    mode: str = "disabled"
    """disabled, offline or online."""
    project: str = "corefsys"
    entity: str | None = None
    name: str | None = None


@dataclass
class Config:
    dataset: DatasetConfig = field(default_factory=DatasetConfig)
    default_dataset: str | None = None
    """For experiments: the +dataset= to use where the command gives none."""
    encoder: EncoderConfig = field(default_factory=EncoderConfig)
    model: ModelConfig = field(default_factory=ModelConfig)
    loss: LossWeights = field(default_factory=LossWeights)
    train: TrainConfig = field(default_factory=TrainConfig)
    download: DownloadConfig = field(default_factory=DownloadConfig)
    wandb: WandbConfig = field(default_factory=WandbConfig)
    init_from: str | None = None
    """A trained model to fine-tune. Its encoder and sizes take the place of those configured."""
    output_dir: str = "outputs/${dataset.name}"
    data_dir: str = "data"
    cache_dir: str | None = None
    """For features; by default corefsys/ in the cache of the datasets library."""
    seed: int = 1
    resume: bool = False


def named_datasets() -> dict[str, dict[str, Any]]:
    """One ``+dataset=`` choice for each corpus, for each shared task and for all corpora."""
    choices: dict[str, dict[str, Any]] = {corpus.key: {"corpora": [corpus.id]} for corpus in CORPORA}
    choices["all"] = {"corpora": [corpus.id for corpus in CORPORA]}
    for task in SHARED_TASKS:
        choices[f"crac{task.year % 100}"] = {"release": task.release, "corpora": [one.id for one in task.corpora]}
    return {name: {"name": name, **values} for name, values in choices.items()}


def register() -> None:
    store = ConfigStore.instance()
    store.store(name="schema", node=Config)
    for name, values in named_datasets().items():
        store.store(group="dataset", name=name, node=values)


def check(config: Config) -> None:
    """Refuse values that have the right type and still cannot work."""
    train, model = config.train, config.model
    counts = ("epochs", "max_steps", "batch_size", "accumulation", "chunk", "eval_steps", "save_steps", "log_steps")
    rules = [(f"train.{key}", getattr(train, key) is None or getattr(train, key) >= 1, "at least 1") for key in counts]
    rules += [(f"model.{key}", getattr(model, key) >= 2, "at least 2") for key in ("size", "pair_size", "antecedents")]
    rules += [
        ("seed", config.seed >= 0, "0 or more"),
        ("encoder.learning_rate", config.encoder.learning_rate >= 0, "0 or more"),
        ("train.learning_rate", train.learning_rate >= 0, "0 or more"),
        ("train.clip", train.clip > 0, "above 0"),
        ("train.warmup", 0 <= train.warmup <= 1, "from 0 to 1"),
        ("train.corpus_dropout", 0 <= train.corpus_dropout <= 1, "from 0 to 1"),
        ("train.masking", 0 <= train.masking < 1, "from 0 to below 1"),
        ("train.optimizer", train.optimizer in ("adamw", "adafactor"), "adamw or adafactor"),
        ("train.precision", train.precision in ("auto", "fp32", "bf16", "fp16"), "auto, fp32, bf16 or fp16"),
        ("train.select", train.select in MATCHES, "partial, head or exact"),
        ("wandb.mode", config.wandb.mode in ("disabled", "offline", "online"), "disabled, offline or online"),
        ("model.dropout", 0 <= model.dropout < 1, "from 0 to below 1"),
        ("model.mention_threshold", 0 < model.mention_threshold < 1, "between 0 and 1"),
        ("model.context", model.context >= 0, "0 or more"),
        ("model.window", model.window - 2 * model.context >= 16, "at least 16 more than twice model.context"),
    ]
    for key, holds, wanted in rules:
        if not holds:
            raise UsageError(f"{key} must be {wanted}")
