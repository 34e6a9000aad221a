"""The training command: Hydra composes the config, and errors become messages and exit statuses."""

from __future__ import annotations

import sys
from typing import cast

import hydra
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from corefsys.data.errors import CorefsysError, UsageError
from corefsys.report.messages import print_error, show_warnings
from corefsys.training.config import Config, check, register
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
            run(typed_config(composed))
    except CorefsysError as error:
        print_error(error)
        return error.exit_status
    except KeyboardInterrupt:
        return 130
    return 0


def run(config: Config) -> None:
    check(config)
    splits = find_splits(config)
    # Imported late, so that a mistake is reported before the seconds that torch takes to load.
    from corefsys.training.run import train

    train(config, splits)


def typed_config(composed: DictConfig) -> Config:
    try:
        # Merging into the schema again refuses unknown keys that were added with "+".
        return cast(Config, OmegaConf.to_object(OmegaConf.merge(Config, composed)))
    except OmegaConfBaseException as error:
        raise UsageError(f"{error.full_key}: {str(error).splitlines()[0]}; --help lists the keys") from None
