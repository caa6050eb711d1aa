namespace Helix.Gpu.Analysis;

/// <summary>The Hungarian algorithm, by shortest augmenting paths.</summary>
internal static class Assignment
{
    /// <summary>The column for each row of a square matrix, at the least total cost.</summary>
    public static int[] Cheapest(double[][] costs)
    {
        // Column n stands for the row that is being placed.
        int n = costs.Length;
        double[] rowPrice = new double[n], columnPrice = new double[n + 1];
        int[] rowOf = [.. Enumerable.Repeat(-1, n + 1)], cameFrom = new int[n];
        for (int row = 0; row < n; row++)
        {
            double[] slack = [.. Enumerable.Repeat(double.PositiveInfinity, n + 1)];
            bool[] reached = new bool[n + 1];
            int column = n;
            for (rowOf[n] = row; rowOf[column] >= 0;)
            {
                reached[column] = true;
                int from = rowOf[column], next = -1;
                for (int other = 0; other < n; other++)
                {
                    double cost = costs[from][other] - rowPrice[from] - columnPrice[other];
                    if (!reached[other] && cost < slack[other])
                    {
                        (slack[other], cameFrom[other]) = (cost, column);
                    }

                    next = !reached[other] && (next < 0 || slack[other] < slack[next]) ? other : next;
                }

                double step = slack[next];
                for (int other = 0; other <= n; other++)
                {
                    slack[other] -= reached[other] ? 0 : step;
                    if (reached[other])
                    {
                        rowPrice[rowOf[other]] += step;
                        columnPrice[other] -= step;
                    }
                }

                column = next;
            }

            for (; column != n; column = cameFrom[column])
            {
                rowOf[column] = rowOf[cameFrom[column]];
            }
        }

        return [.. Enumerable.Range(0, n).Select(row => Array.IndexOf(rowOf, row))];
    }
}
