// Runs CBC's command-line interpreter, so that the bundled solver behaves as the `cbc` program.

#include <cstdio>

#include "CbcModel.hpp"
#include "CbcSolver.hpp"
#include "CoinError.hpp"
#include "OsiClpSolverInterface.hpp"

static int carry_on(CbcModel *, int) { return 0; }

// No exception may cross into Rust.
extern "C" int shuntcrew_cbc(int argc, const char *argv[]) noexcept {
  // The log then survives a kill.
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    OsiClpSolverInterface simplex;
    CbcModel model(simplex);
    CbcSolverUsefulData data;
    data.noPrinting_ = false;
    data.useSignalHandler_ = true;
    CbcMain0(model, data);
    return CbcMain1(argc, argv, model, carry_on, data);
  } catch (const CoinError &error) {
    std::fprintf(stderr, "CBC failed: %s\n", error.message().c_str());
  } catch (...) {
    std::fputs("CBC failed\n", stderr);
  }
  return 1;
}
