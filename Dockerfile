FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 FLAWTRACK_DATA_DIR=/data

COPY requirements.txt /source/
RUN pip install -r /source/requirements.txt
COPY . /source
RUN pip install --no-deps /source \
    && rm -r /source \
    && useradd --system --uid 10001 --create-home flawtrack \
    && install -d -o flawtrack /data

USER flawtrack
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["flawtrack", "serve", "--host", "0.0.0.0"]
