FROM python:3.11-slim AS build
RUN pip install --no-cache-dir uv==0.13.15
ENV UV_PROJECT_ENVIRONMENT=/opt/innsat UV_LINK_MODE=copy UV_PYTHON_DOWNLOADS=never
WORKDIR /source
# Dependencies first, so that a change to the code does not install them again.
COPY pyproject.toml uv.lock ./
COPY client/pyproject.toml client/
RUN uv sync --frozen --no-dev --no-install-workspace
COPY . .
RUN uv sync --frozen --no-dev --no-editable

FROM python:3.11-slim
RUN useradd --uid 1000 --create-home innsat && install --directory --owner innsat /data
COPY --from=build /opt/innsat /opt/innsat
ENV PATH=/opt/innsat/bin:$PATH INNSAT_HOST=0.0.0.0 INNSAT_DATA_DIR=/data
USER innsat
# Kernels are compiled for this processor. On another kind, they compile again at start.
RUN python -m solver.compiling
EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=60s \
    CMD ["python", "-c", "import httpx, os; httpx.get('http://127.0.0.1:%s/healthz' % os.getenv('INNSAT_PORT', 8000), trust_env=False).raise_for_status()"]
CMD ["innsat", "serve"]
