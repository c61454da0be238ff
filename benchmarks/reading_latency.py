"""Reading to current result, on both set-ups: python -m benchmarks.reading_latency"""

import random
import time

from benchmarks.timing import reading_to_result_s, summary
from tests.support.running import running_app

CRACKS, READINGS_EACH = 20, 10


def main() -> None:
    pauses = random.Random(1)
    for setup in ("embedded", "postgres"):
        with running_app(setup) as app:
            segment = app.add_segment()
            cracks = [app.add_crack(segment, f"C-{index}") for index in range(CRACKS)]
            times_s = []
            for step in range(READINGS_EACH):
                for crack in cracks:
                    # So that readings do not fall into step with the broker's polling.
                    time.sleep(pauses.uniform(0.02, 0.1))
                    length_mm = round(1 + 0.05 * step, 2)
                    times_s.append(reading_to_result_s(app, crack, length_mm, 1000 - 100 * step))
            print(f"{setup}: {summary(times_s)}")


if __name__ == "__main__":
    main()
