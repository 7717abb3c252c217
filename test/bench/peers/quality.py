"""The steps of src/iq in numpy: python3 quality.py CAPTURE.cs16 RUNS. 8 MS/s, centred on the channel."""
import json
import sys
import time

import numpy as np
from numpy.fft import fft, ifft, irfft, rfft
from numpy.lib.stride_tricks import sliding_window_view as windows

RATE, SYMBOLS = 8e6, 4.5e6 * 684 / 286
SIZE, EARLIEST, LATEST, HOP, CENTRE = 2048, 128, 384, 1536, 571
PILOT, BINS = CENTRE - SIZE // 4, np.arange(-CENTRE, CENTRE + 1)
SHAPE = 0.5 - 0.5 * np.sin(np.pi / 2 * np.clip((np.abs(BINS) * 4 / SIZE - 1) / 0.1152, -1, 1))
WINDOW = np.sin(np.pi * (BINS + CENTRE + 0.5) / len(BINS)) ** 2
DELAYS = np.arange(-EARLIEST, LATEST)
VALUES = (np.arange(4096) + 0.5) / 128 - 16
NEARNESS, BETWEEN = -np.cos(np.pi * VALUES), np.clip(2 * np.round(VALUES / 2), -6, 6)


def power(z):
    return z.real**2 + z.imag**2


def turns(phase):
    return np.exp(-2j * np.pi * phase)


def vertex(before, middle, after):
    return np.clip((before - after) / (2 * (before - 2 * middle + after)), -1, 1)


def spectrum(x):
    frames = fft(windows(x, SIZE)[:: SIZE // 2] * np.kaiser(SIZE, 14))
    with_mirror = (frames[:, 1 : SIZE // 2] * frames[:, : SIZE // 2 : -1]).sum(0)
    return np.fft.fftshift(power(frames).sum(0)), with_mirror


def narrow_band(x, frequency, hop, overlap):
    n = np.arange(hop * overlap)
    taps = (2 * np.sin(np.pi * (n + 0.5) / len(n)) ** 2 / len(n) * turns(frequency * n)).reshape(overlap, hop)
    parts = x[: len(x) // hop * hop].reshape(-1, hop) @ taps.T
    count = len(parts) - overlap + 1
    starts = hop * np.arange(count)
    return sum(parts[i : i + count, i] for i in range(overlap)) * turns(frequency * starts), starts + n[-1] / 2


def synchronize(x, near):
    band, at = narrow_band(x, near, round(200e-6 * RATE), 2)
    phase = np.unwrap(np.angle(band)) / (2 * np.pi)
    slope = np.polyfit(at, phase, 1)[0]
    wander = phase - slope * at
    edge, edge_at = narrow_band(x, near + slope + SYMBOLS / 2 / RATE, 18, 3)
    line, line_at = narrow_band(edge * edge, 0, 89, 2)
    line_at = edge_at[0] + 18 * line_at
    ahead = np.unwrap(np.angle(line) - 4 * np.pi * np.interp(line_at, at, wander)) / (2 * np.pi)
    drift, start = np.polyfit(line_at, ahead, 1)
    rate = SYMBOLS / RATE + drift
    first = (np.ceil(start + 192) - start) / rate
    n = np.arange(len(x))
    centred = x * turns((near + slope) * n + np.interp(n, at, wander) + (n - first) * rate / 4)
    away = np.arange(-7, 9) - np.arange(513)[:, None] / 512
    taps = np.sinc(away) * np.i0(6.2 * np.sqrt(1 - (away / 8) ** 2))
    times = first + np.arange(int((len(x) - 9 - first) * rate)) / rate
    whole = times.astype(int)
    weights = taps[((times - whole) * 512 + 0.5).astype(int)]
    return np.einsum("ij,ij->i", windows(centred, 16)[whole - 7], weights), (near + slope) * RATE, rate * RATE


def filtered(blocks, weights):
    z = blocks * weights
    half = z[:, PILOT : PILOT + SIZE // 2 + 1].copy()
    half[:, : PILOT + 1] += z[:, PILOT::-1].conj()
    half[:, -PILOT - 1 :] += z[:, : -PILOT - 2 : -1].conj()
    return irfft(half)[:, LATEST : LATEST + HOP].ravel()


def taps_of(response):
    whole = np.zeros(SIZE, complex)
    whole[BINS] = response
    return ifft(whole)[DELAYS]


def response_of(taps):
    whole = np.zeros(SIZE, complex)
    whole[DELAYS] = taps
    return fft(whole)[BINS]


def equalizer(blocks):
    weights, before = np.ones(len(BINS)), np.inf
    for _ in range(40):
        y = filtered(blocks, weights)
        bins = np.clip(((y - y.mean()) * (128 * 21**0.5 / y.std()) + 2048).astype(int), 0, 4095)
        shares = np.bincount(bins, minlength=4096) / len(y)
        noise = min(0.8, -2 * np.log(max(shares @ NEARNESS, 1e-9)) / np.pi**2)
        lean = np.tanh((VALUES - BETWEEN) / noise)
        symbols = (BETWEEN + lean - shares @ (1 - lean**2) / noise * VALUES)[bins]
        half = rfft(windows(symbols[HOP - LATEST :], SIZE)[::HOP])
        sent = np.hstack((half[:, PILOT:0:-1], half.conj(), half[:, -2 : -PILOT - 2 : -1]))
        taps = taps_of((blocks[1:-1] * sent).sum(0) / power(sent).sum(0)) / (1 - np.abs(DELAYS) / SIZE)
        around = np.convolve(power(taps), np.ones(17) / 17, "same")
        response = response_of(taps * np.maximum(0, 1 - 2 * np.quantile(around, 0.25) / around))
        shape = np.maximum(SHAPE, 0.02)
        gains = power(response) / shape
        folded = gains + np.median(gains) * min(noise / 21, 0.01)
        folded[: 2 * PILOT + 1] += gains[2 * PILOT :: -1]
        folded[-2 * PILOT - 1 :] += gains[: -2 * PILOT - 2 : -1]
        weights = response.conj() / shape / folded
        if 0.38 > noise > 0.9 * before:
            return response_of(taps), weights
        before = noise


def strongest(response, gain):
    def path(delay):
        return turns(-BINS * delay / SIZE) @ response / gain

    delay = float(DELAYS[power(taps_of(response)).argmax()])
    for step in (0.5, 0.05):
        delay += step * vertex(*(power(path(delay + side * step)) for side in (-1, 0, 1)))
    return delay, path(delay)


def echoes(response):
    left, paths = response * WINDOW, []
    for _ in range(16):
        delay, gain = strongest(left, WINDOW @ SHAPE)
        if paths and power(gain) < 1e-4 * power(paths[0][1]):
            break
        paths.append((delay, gain))
        left = left - gain * WINDOW * SHAPE * turns(BINS * delay / SIZE)
    return [((d - paths[0][0]) * 1e6 / SYMBOLS, 10 * np.log10(power(g / paths[0][1]))) for d, g in paths[1:]]


def analyze(samples):
    least, most = samples.min(), samples.max()
    clipped = np.count_nonzero((samples <= least) | (samples >= most)) > 1e-4 * len(samples)
    x = samples.view(complex)
    x = x - x.mean()
    unequal = abs(x @ x) / np.vdot(x, x).real
    levels, _ = spectrum(x)
    nominal = SIZE // 2 - round(SYMBOLS / 4 / RATE * SIZE)
    k = nominal - 13 + levels[nominal - 13 : nominal + 14].argmax()
    values, pilot_hz, symbol_hz = synchronize(x, (k + vertex(*np.log(levels[k - 1 : k + 2]))) / SIZE - 0.5)

    blocks = fft(windows(values, SIZE)[::HOP])[:, BINS] * np.sqrt(SHAPE)
    blocks[:, PILOT] -= blocks[:, PILOT].mean()
    skipped = (len(blocks) - 22) // 2
    response, weights = equalizer(blocks[skipped : skipped + 22])
    y = filtered(blocks, weights)
    symbols = np.clip(2 * np.floor(y * ((21 * len(y) / (y @ y)) ** 0.5 / 2)) + 1, -7, 7)
    centred = symbols - symbols.mean()
    spur = turns(pilot_hz / symbol_hz * np.arange(HOP)), turns(pilot_hz / symbol_hz * HOP * np.arange(len(blocks)))

    def fit(values):
        errors = (values - values.mean()) / (values @ centred / (centred @ centred)) - centred
        tone = 2 * power(spur[1] @ errors.reshape(-1, HOP) @ spur[0]) / len(errors)
        return errors, 10 * np.log10(21 * len(errors) / (errors @ errors - tone))

    errors, equalized_db = fit(y)
    delay, gain = strongest(response, SIZE / 2)
    aligned = turns(-BINS * delay / SIZE)
    _, plain_db = fit(filtered(blocks, aligned * gain.conjugate()))
    histogram = np.bincount(np.clip(((symbols + errors + 9) * 8 + 0.5).astype(int), 0, 144))
    points = (response * aligned)[PILOT + 2 : PILOT + 1022] / SHAPE[PILOT + 2 : PILOT + 1022]
    points = points.reshape(-1, 10).sum(1)
    curves = histogram, power(taps_of(response * aligned * WINDOW)), power(points), np.diff(np.angle(points))
    figures = {"equalizedSnrDb": equalized_db, "snrDb": plain_db, "pilotOffsetHz": pilot_hz + SYMBOLS / 4}
    return {**figures, "echoes": echoes(response)}, (10 * np.log10(levels), clipped, unequal, curves)


capture = np.fromfile(sys.argv[1], "<i2") / 32768
times = []
for _ in range(int(sys.argv[2])):
    began = time.process_time()
    result, _ = analyze(capture)
    times.append(time.process_time() - began)
print(json.dumps({"ms": min(times) * 1e3, **result}))
