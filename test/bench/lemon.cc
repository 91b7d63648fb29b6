// The native peer: a maximum flow by LEMON's Preflow, then a flow of that value and least cost by its NetworkSimplex.
// Reads 64-bit integers from the file named: the number of nodes, then a tail, head, capacity and cost for each arc.
// The last two nodes are the source and the sink. Only the two solves are timed.
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

using Digraph = lemon::SmartDigraph;
using Amounts = Digraph::ArcMap<long long>;
using Clock = std::chrono::steady_clock;

struct ArcRecord {
  std::int64_t tail, head, capacity, cost;
};

int main(int, char** arguments) {
  std::ifstream file(arguments[1], std::ios::binary);
  std::int64_t nodeCount = 0;
  if (!file.read(reinterpret_cast<char*>(&nodeCount), sizeof nodeCount)) return 1;
  Digraph network;
  for (std::int64_t node = 0; node < nodeCount; node++) network.addNode();
  Amounts capacities(network), costs(network);
  for (ArcRecord record; file.read(reinterpret_cast<char*>(&record), sizeof record);) {
    const Digraph::Arc added = network.addArc(Digraph::nodeFromId(record.tail), Digraph::nodeFromId(record.head));
    capacities.set(added, record.capacity);
    costs.set(added, record.cost);
  }
  const Digraph::Node source = Digraph::nodeFromId(nodeCount - 2);
  const Digraph::Node sink = Digraph::nodeFromId(nodeCount - 1);

  const Clock::time_point start = Clock::now();
  lemon::Preflow<Digraph, Amounts> preflow(network, capacities, source, sink);
  preflow.runMinCut();
  lemon::NetworkSimplex<Digraph, long long> simplex(network);
  simplex.upperMap(capacities).costMap(costs).stSupply(source, sink, preflow.flowValue());
  if (simplex.run() != simplex.OPTIMAL) return 1;
  const std::chrono::duration<double, std::milli> elapsed = Clock::now() - start;
  std::cout << elapsed.count() << ' ' << preflow.flowValue() << ' ' << simplex.totalCost();
}
