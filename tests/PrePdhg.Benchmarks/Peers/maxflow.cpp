// A graph cut by the library of Boykov and Kolmogorov: maxflow COLUMNS FOLDER. Peer.cs describes the exchange.
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include <malloc.h>
#include <maxflow.h>

static std::vector<double> read(const std::string& path)
{
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<double> values(file.tellg() / sizeof(double));
    file.seekg(0).read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
    return values;
}

// The source's side of the cut is u = 1.
static std::vector<double> cut(const std::vector<double>& unary, const std::vector<double>& edges, int columns)
{
    const int size = unary.size();
    maxflow::Graph_DDD graph(size, 2 * size);
    graph.add_node(size);
    for (int i = 0; i < size; i++)
    {
        graph.add_tweights(i, std::max(-unary[i], 0.0), std::max(unary[i], 0.0));
        if (i + columns < size) graph.add_edge(i, i + columns, edges[i], edges[i]);
        if ((i + 1) % columns != 0) graph.add_edge(i, i + 1, edges[size + i], edges[size + i]);
    }

    graph.maxflow();
    std::vector<double> mask(size);
    for (int i = 0; i < size; i++) mask[i] = graph.what_segment(i) == maxflow::Graph_DDD::SOURCE;
    return mask;
}

int main(int, char** arguments)
{
    // Freed memory stays with the process, so that every run after the first finds it warm.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);

    const int columns = std::stoi(arguments[1]);
    const std::string folder = arguments[2];
    const auto unary = read(folder + "/0"), edges = read(folder + "/1");
    std::cout << "Boykov-Kolmogorov max-flow" << std::endl;
    for (std::string line; std::getline(std::cin, line);)
    {
        const auto started = std::chrono::steady_clock::now();
        const auto mask = cut(unary, edges, columns);
        const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
        std::ofstream(folder + "/result", std::ios::binary).write(reinterpret_cast<const char*>(mask.data()), mask.size() * sizeof(double));
        std::cout << seconds.count() << std::endl;
    }
}
