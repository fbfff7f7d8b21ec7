# Build from the top of the repository: docker build -f deploy/Dockerfile .
FROM python:3.12-slim
COPY pyproject.toml README.md /src/
COPY gecmon /src/gecmon
RUN pip install --no-cache-dir "/src[apprise]" \
    && useradd --system --uid 9853 gecmon \
    && install -d -o gecmon /var/lib/gecmon
COPY deploy/compose/config.toml /etc/gecmon/config.toml
ENV GECMON_CONFIG=/etc/gecmon/config.toml
USER gecmon
VOLUME /var/lib/gecmon
EXPOSE 9853
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:9853/healthz', timeout=5)"]
ENTRYPOINT ["gecmon"]
CMD ["run"]
