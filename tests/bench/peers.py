"""hybvp against COLNEW and SciPy at equal true error."""
import json
import shutil
import subprocess

from racing import HYBVP, Run, loosest
from tables import NONE, figure, mean, microseconds, ratio, table

ERRORS = (1e-6, 1e-10, 1e-13)
SOLVERS = ("hybvp", "COLNEW", "SciPy")
PLOTTED = ("paper-linear-nonlinear", "paper-nonlinear-nonlinear", "cash04-hard", "cash25-hard",
           "cash33-mild", "si-units-pn-junction")


def hybvp_settings(bench):
    return ",".join([HYBVP, *bench.options.option])


def best_colnew(bench, course, error):
    """COLNEW's best settings. These are kept between runs; its time never is."""
    path = bench.work / "colnew.json"
    kept = json.loads(path.read_text()) if path.exists() else {}
    key = f"{course.name} {error:g}"
    if key not in kept and bench.has_colnew:
        kept[key] = bench.watch.best(course, bench.watch.colnew_ladders(course, error), error)
        path.write_text(json.dumps(kept, indent=1))
    return kept.get(key) if bench.has_colnew else None


def settings(run, *keys):
    return [run.setting(key) if run else NONE for key in keys]


def quick(bench):
    """hybvp against COLNEW at one error, with hybvp's counts."""
    error, rows, ratios = bench.options.error, [], []
    for course in bench.courses:
        ours = f"{hybvp_settings(bench)},tolerance={error:g}"
        if not bench.options.as_asked:
            found = loosest(bench.watch.ladder(course, hybvp_settings(bench), error), error)
            ours = found.settings if found else ours
        run, peer = bench.watch.duel(course, 0.08, ours, best_colnew(bench, course, error))
        reached = run if run.error <= error else None
        ratios.append(ratio(peer, reached))
        counts = (run.meshes, run.iterations, run.pieces, run.unknowns)
        rows.append([course.name, figure(ratios[-1]), microseconds(reached),
                     run.setting("tolerance"),
                     f"{run.error:.0e}" if run.status == "converged" else run.status,
                     *(f"{count:.0f}" for count in counts), microseconds(peer),
                     *settings(peer, "k"), figure(peer and peer.pieces)])
    table(f"True error {error:g}",
          ["problem", "ratio", "hybvp µs", "asked", "error", "meshes", "steps", "pieces",
           "unknowns", "COLNEW µs", "k", "pieces"], rows)
    print(f"Geometric mean of {sum(map(bool, ratios))} ratios: {figure(mean(ratios))}")


def scipy_ladder(bench, course):
    try:
        import run_scipy
    except ImportError:
        return []
    return run_scipy.ladder(course, bench.folder / ".libs" / "equations.so", ERRORS)


def measure(bench, course):
    """Each solver's converged runs, and at each error the three solvers' best runs."""
    watch = bench.watch
    ours = watch.ladder(course, hybvp_settings(bench), min(ERRORS))
    colnew = watch.colnew_ladders(course, min(ERRORS))
    scipy = scipy_ladder(bench, course)
    best = {error: [*watch.duel(course, 0.3, watch.best(course, [ours], error),
                                watch.best(course, colnew, error)), loosest(scipy, error)]
            for error in ERRORS}
    return (ours, sum(colnew, []), scipy), best


def summary(results):
    rows = []
    for error in ERRORS:
        runs = {name: best[error] for name, best in results.items()}
        ratios = [[ratio(row[peer], row[0]) for row in runs.values()] for peer in (1, 2)]
        losses = [name for name, (ours, colnew, _) in runs.items()
                  if colnew and not (ours and ours.seconds <= colnew.seconds)]
        reached = [sum(bool(row[solver]) for row in runs.values()) for solver in range(3)]
        rows.append([f"{error:g}", " / ".join(map(str, reached)), *map(figure, map(mean, ratios)),
                     ", ".join(losses) or "none"])
    table(f"Geometric means over {len(results)} problems, where both solvers reach the error",
          ["true error", "reached by hybvp / COLNEW / SciPy", "COLNEW / hybvp", "SciPy / hybvp",
           "losses to COLNEW"], rows)


def details(results):
    rows = []
    for name, best in results.items():
        ours, colnew, scipy = best[1e-10]
        rows.append([name, *map(microseconds, (ours, colnew)), *settings(colnew, "k"),
                     microseconds(scipy), *(figure(ratio(best[e][1], best[e][0])) for e in ERRORS)])
    table("Microseconds to a true error of 1e-10, and COLNEW / hybvp at each error",
          ["problem", "hybvp", "COLNEW", "k", "SciPy", *(f"at {e:g}" for e in ERRORS)], rows)


def frontier(runs):
    """The runs that no other beats in both time and error."""
    kept: list[Run] = []
    for run in sorted(runs, key=lambda run: run.seconds):
        if not kept or run.error < kept[-1].error:
            kept.append(run)
    return kept


def plot(bench, ladders):
    if not shutil.which("gnuplot"):
        print("gnuplot is missing, so there is no plot.")
        return
    script = ["set terminal svg size 960,600 font 'sans,12' noenhanced background 'white'",
              "set output 'work-precision.svg'", "set multiplot layout 2,3", "set logscale xy",
              "set xrange [1e-3:1e-15]", "set xtics (1e-3, 1e-7, 1e-11, 1e-15)", "set grid",
              "set format x '%.0e'", "set format y '1e%T'", "set xlabel 'true error'",
              "set ylabel 'seconds'", "set yrange [1e-6:1e3]", "unset mytics",
              "set key top left Left reverse samplen 1 font ',9'"]
    for name, solvers in ladders.items():
        drawn = [(i, frontier(runs)) for i, runs in enumerate(solvers) if runs]
        script += [f"set title '{name}'", "plot " + ", ".join(
            f"'-' with linespoints lt {i + 1} pt 7 ps 0.5 title '{SOLVERS[i]}'" for i, _ in drawn)]
        for _, runs in drawn:
            script += [f"{max(run.error, 1e-15)} {run.seconds}" for run in runs] + ["e"]
    subprocess.run(["gnuplot"], input="\n".join(script) + "\n", text=True, cwd=bench.work,
                   check=True)
    print(f"Plot: {bench.work / 'work-precision.svg'}")


def peers(bench):
    """hybvp, COLNEW and SciPy at three true errors, and the work-precision plot."""
    ladders, results = {}, {}
    for course in bench.courses:
        ladders[course.name], results[course.name] = measure(bench, course)
    summary(results)
    details(results)
    chosen = [name for name in ladders if name in PLOTTED] or list(ladders)[:len(PLOTTED)]
    plot(bench, {name: ladders[name] for name in chosen if any(ladders[name])})
