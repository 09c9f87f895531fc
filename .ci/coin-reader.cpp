// Prints what COIN-OR's readers make of an MPS or LP file, in a form that is the same for both: numbers have 12 digits, and
// each side of a row has a line. It fails on any complaint of theirs.
#include <CoinLpIO.hpp>
#include <CoinMpsIO.hpp>
#include <CoinPackedMatrix.hpp>
#include <cmath>
#include <cstdio>
#include <map>
#include <string>

namespace {

struct Complaints : CoinMessageHandler {
  int count = 0;

  int print() override {
    if (currentMessage().severity() != 'I') {
      count++;
      std::fprintf(stderr, "%s\n", messageBuffer());
    }
    return 0;
  }
};

double plain(double number) { return std::fabs(number) >= 1e29 ? number * INFINITY : number + 0.0; }

template <class Reader> void printSide(const Reader &reader, int row, const char *comparison, double side) {
  if (std::isinf(plain(side))) return;
  const CoinShallowPackedVector entries = reader.getMatrixByRow()->getVector(row);
  std::map<int, double> terms;
  for (int k = 0; k < entries.getNumElements(); k++) terms[entries.getIndices()[k]] = entries.getElements()[k];
  std::printf("side");
  for (auto [column, value] : terms) {
    if (value != 0) std::printf(" %+.12g %s", value, reader.columnName(column));
  }
  std::printf(" %s %.12g\n", comparison, plain(side));
}

template <class Reader> void print(const Reader &reader, double sign, int setCount, CoinSet **sets) {
  for (int k = 0; k < reader.getNumCols(); k++) {
    std::printf("%s %s in [%.12g, %.12g] costs %.12g\n", reader.isInteger(k) ? "integer" : "real", reader.columnName(k),
                plain(reader.getColLower()[k]), plain(reader.getColUpper()[k]), plain(sign * reader.getObjCoefficients()[k]));
  }
  for (int row = 0; row < reader.getNumRows(); row++) {
    printSide(reader, row, ">=", reader.getRowLower()[row]);
    printSide(reader, row, "<=", reader.getRowUpper()[row]);
  }
  for (int set = 0; set < setCount; set++) {
    std::printf("sos%d", sets[set]->setType());
    for (int k = 0; k < sets[set]->numberEntries(); k++) std::printf(" %s", reader.columnName(sets[set]->which()[k]));
    std::printf("\n");
  }
}

}  // namespace

int main(int count, char **arguments) {
  if (count != 2) return 2;
  const std::string path = arguments[1];
  Complaints complaints;
  if (path.substr(path.rfind('.')) == ".lp") {
    CoinLpIO reader;
    reader.passInMessageHandler(&complaints);
    reader.readLp(path.c_str());
    print(reader, reader.wasMaximization() ? -1 : 1, reader.numberSets(), reader.setInformation());
    std::printf("constant %.12g\n", plain(reader.objectiveOffset()));
  } else {
    CoinMpsIO reader;
    reader.passInMessageHandler(&complaints);
    reader.setSmallElementValue(0);
    int setCount = 0;
    CoinSet **sets = nullptr;
    if (reader.readMps(path.c_str(), "", setCount, sets) != 0) return 1;
    print(reader, 1, setCount, sets);
    std::printf("constant %.12g\n", plain(-reader.objectiveOffset()));
  }
  return complaints.count > 0;
}
