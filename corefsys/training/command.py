"""The training command: Hydra composes the config, and errors become messages and exit statuses."""

from __future__ import annotations

import logging
import os
import sys
from typing import Any, cast

import hydra
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from corefsys.data.errors import CorefsysError, UsageError
from corefsys.data.extras import require_extra
from corefsys.report.messages import print_error, show_warnings
from corefsys.training.config import Config, DatasetConfig, check, named_datasets, register
from corefsys.training.output_dir import check_output_dir
from corefsys.training.splits import find_splits


def main() -> None:
    statuses: list[int] = []

    @hydra.main(version_base="1.3", config_path="pkg://corefsys.configs", config_name="train")
    def job(composed: DictConfig) -> None:
        statuses.append(1)
        statuses[-1] = _exit_status(composed)

    register()
    try:
        job()
    except SystemExit as stop:
        # Hydra has explained a mistyped key or value, but exits as if for bad data.
        sys.exit(UsageError.exit_status if stop.code == 1 and not statuses else stop.code)
    sys.exit(max(statuses, default=0))


def _exit_status(composed: DictConfig) -> int:
    try:
        with show_warnings():
            if int(os.environ.get("RANK", "0")):
                # One voice speaks for all the processes of a run.
                logging.getLogger("corefsys").setLevel(logging.ERROR)
            run(typed_config(composed))
    except CorefsysError as error:
        print_error(error)
        return error.exit_status
    except OSError as error:
        print_error(CorefsysError(f"training stopped: {error}. The last checkpoint, if any, is intact"))
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def run(config: Config) -> None:
    check(config)
    if config.wandb.mode != "disabled":
        require_extra("wandb", "wandb", "tracking")
    check_output_dir(config)
    splits = find_splits(config)
    # Imported late, so that a mistake is reported before the seconds that torch takes to load.
    from corefsys.training.run import train

    train(config, splits)


def typed_config(composed: DictConfig) -> Config:
    try:
        # Merging into the schema again refuses unknown keys that were added with "+".
        merged = OmegaConf.merge(Config, OmegaConf.to_container(composed))
        # Hydra refuses +dataset= after an experiment that chose one from the same group, hence this detour.
        if merged.default_dataset and merged.dataset.name == DatasetConfig.name:
            chosen = {key: value for key, value in merged.dataset.items() if value and key != "name"}
            merged.dataset = OmegaConf.merge(DatasetConfig, _named_dataset(merged.default_dataset), chosen)
        return cast(Config, OmegaConf.to_object(merged))
    except OmegaConfBaseException as error:
        raise UsageError(f"{error.full_key}: {str(error).splitlines()[0]}; --help lists the keys") from None


def _named_dataset(name: str) -> dict[str, Any]:
    if name not in (choices := named_datasets()):
        raise UsageError(f"default_dataset must be one of {', '.join(choices)}")
    return choices[name]
