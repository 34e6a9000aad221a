# PyPI's Linux build of torch carries its CUDA libraries, so the host needs only a driver: docker run --gpus all ...
FROM python:3.11-slim-bookworm

WORKDIR /opt/corefsys
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY corefsys corefsys
RUN pip install --no-cache-dir --constraint constraints.txt ".[text,validate,wandb]"

RUN useradd --create-home --uid 1000 corefsys \
    && install --directory --owner=corefsys /workspace /workspace/data /workspace/outputs
USER 1000
WORKDIR /workspace
ENV HF_HOME=/workspace/data/huggingface \
    NVIDIA_VISIBLE_DEVICES=all \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility \
    PYTHONUNBUFFERED=1
VOLUME ["/workspace/data", "/workspace/outputs"]

CMD ["python", "-m", "corefsys.train", "+dataset=czech_pdt"]
