"""The training loop: steps, checkpoints and evaluations."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from accelerate import Accelerator, DistributedType
from torch.nn.utils import get_total_norm

from corefsys.data.errors import CorefsysError
from corefsys.data.output import write_text
from corefsys.model.saved import Model
from corefsys.report.progress import progress_bar
from corefsys.training.card import CARD, model_card
from corefsys.training.checkpoints import Checkpoints
from corefsys.training.config import Config
from corefsys.training.evaluation import Scores, evaluate, macro_average
from corefsys.training.forecast import Forecast
from corefsys.training.optimizer import make_optimizer, make_schedule
from corefsys.training.sampling import Sampler
from corefsys.training.step import Objective, accumulate_gradient, chunks_per_step
from corefsys.training.stopping import Stopped, StopRequest
from corefsys.training.tracking import History

logger = logging.getLogger(__name__)


class Trainer:
    def __init__(
        self, config: Config, accelerator: Accelerator, model: Model, sampler: Sampler, dev: Sequence[Path]
    ) -> None:
        self.config = config
        self.accelerator = accelerator
        self.sampler = sampler
        self.dev = dev
        self.stride = chunks_per_step(config, accelerator)
        self.steps = config.train.max_steps or math.ceil(sampler.end_of(config.train.epochs) / self.stride)

        optimizer = make_optimizer(model.network, config, accelerator.distributed_type == DistributedType.FSDP)
        objective = Objective(model, config.loss, config.train.masking).train()
        self.objective, self.optimizer = accelerator.prepare(objective, optimizer)
        self.schedule = make_schedule(optimizer, self.steps, config.train.warmup)
        accelerator.register_for_checkpointing(self.schedule)
        self.checkpoints = Checkpoints(Path(config.output_dir), accelerator, model, self.objective, sampler.digests)
        self.history = History(config, accelerator)
        self.stop = StopRequest()
        self.recent: list[tuple[float, int, float]] = []  # loss, words and seconds of the steps not yet logged

    def run(self) -> None:
        done = self.checkpoints.load()
        self.history.start(done)
        forecast = Forecast(self.steps - done)
        with self.stop.listening(), progress_bar("training", self.steps, done, self.accelerator.is_main_process) as bar:
            if done:
                logger.info("Resuming after step %d of %d", done, self.steps)
                # The run was killed between a checkpoint and the end of its evaluation.
                if self._evaluates(done) and all(entry["step"] != done for entry in self.history.evaluations):
                    self._evaluate(done)
            for step in range(done + 1, self.steps + 1):
                self._step(step)
                if self.accelerator.device.type == "cpu" and (notice := forecast.after_step(self.recent[-1][2])):
                    logger.info("%s", notice)
                bar.advance(1, "loss {loss:.3f}  {words_per_second:.0f} words/s".format(**self._recent_means()))
                self._after(step)
        if best := self.history.best:
            logger.info("Best: step %d, %s. It is in %s", best["step"], _line(best["average"]), self.checkpoints.best)

    def _step(self, step: int) -> None:
        started = time.perf_counter()
        loss, words = accumulate_gradient(self.objective, self.sampler, step - 1, self.config, self.accelerator)
        norm = float(self.accelerator.clip_grad_norm_(self.objective.parameters(), self.config.train.clip))
        # Under fp16 an overflowing gradient is routine: the scaler skips the step and scales down.
        if not math.isfinite(loss) or not (math.isfinite(norm) or self.accelerator.scaler):
            raise _not_finite("the loss or its gradient", step)
        self.optimizer.step()
        self.schedule.step()
        self.optimizer.zero_grad()
        self.recent.append((loss, words, time.perf_counter() - started))

    def _recent_means(self) -> dict[str, float]:
        losses, words, seconds = zip(*self.recent, strict=True)
        return {"loss": fmean(losses), "words_per_second": sum(words) / sum(seconds)}

    def _after(self, step: int) -> None:
        train, evaluates, stop = self.config.train, self._evaluates(step), self.stop.agreed(self.accelerator)
        saves = stop or evaluates or (train.save_steps is not None and step % train.save_steps == 0)
        if saves or step % train.log_steps == 0:
            self.history.add_loss(step, self._recent_means())
            self.recent.clear()
        if saves:
            if not self._weights_are_finite():
                raise _not_finite("a weight", step)
            self.history.write()
            self.checkpoints.save(step, step * self.stride, self._card(step))
        if stop:
            self.history.plot()
            raise Stopped(stop, step)
        if evaluates:
            self._evaluate(step)

    def _weights_are_finite(self) -> bool:
        """An update can overflow although its loss was finite, and must not replace a good checkpoint."""
        total = get_total_norm([weight for weight in self.objective.parameters() if weight.requires_grad])
        # Under FSDP it is a shard's part of the norm, until it is gathered.
        return math.isfinite(float(total.full_tensor() if hasattr(total, "full_tensor") else total))

    def _evaluates(self, step: int) -> bool:
        if step == self.steps:
            return True
        if self.config.train.eval_steps:
            return step % self.config.train.eval_steps == 0
        return self.sampler.epoch_at(step * self.stride) > self.sampler.epoch_at((step - 1) * self.stride)

    def _evaluate(self, step: int) -> None:
        scores = {}
        for name, one in evaluate(self.checkpoints.last, self.dev, self.config, self.accelerator):
            logger.info("Step %d, %s: %s", step, name, _line(one))
            scores[name] = one
            # All dev files together can take longer than a cluster waits after its signal.
            if len(scores) < len(self.dev) and (stop := self.stop.agreed(self.accelerator)):
                raise Stopped(stop, step)
        epoch, average = self.sampler.epoch_at(step * self.stride), macro_average(scores)
        if len(scores) > 1:
            logger.info("Step %d, macro-average: %s", step, _line(average))
        entry = {"step": step, "epoch": epoch, "average": average, "corpora": scores}
        self.history.add_evaluation(entry)
        if self.accelerator.is_main_process:
            write_text(self.checkpoints.last / CARD, self._card(step, scores))
        # best/ comes first: after a kill between the two, the evaluation is missing from the history and is repeated.
        if self.history.best is entry and self.accelerator.is_main_process:
            self.checkpoints.keep_as_best()
        self.history.write()
        self.history.plot()

    def _card(self, step: int, scores: dict[str, Scores] | None = None) -> str:
        return model_card(self.checkpoints.model, self.sampler.word_counts, step, scores)


def _line(scores: Scores) -> str:
    percent = {name: 100 * value for name, value in scores.items()}
    return "CoNLL {partial:.2f} partial, {head:.2f} head, {exact:.2f} exact; zero F1 {zero:.2f}".format(**percent)


def _not_finite(what: str, step: int) -> CorefsysError:
    return CorefsysError(
        f"{what} is not finite at step {step}; the last checkpoint, if any, is intact. Lower encoder.learning_rate "
        "or train.learning_rate, or set train.precision=fp32"
    )
